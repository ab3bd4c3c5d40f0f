/** A disk as DOS numbers its sectors: from the start of a diskette, or of a fixed disk's DOS partition. */
import type { Disk, DiskFailure } from '../../bus/disk.js';
import { SECTOR_SIZE } from '../../bus/sectors.js';

const PARTITION_TABLE = 0x1be;
const PARTITION_ENTRY_SIZE = 16;
const PARTITION_TYPE = 4;
const PARTITION_START = 8;
const FAT_PARTITIONS = [0x01, 0x04, 0x06, 0x0e];
const BPB_START = 0x0b;
const BPB_END = 0x18;

function place({ geometry }: Disk, sector: number): [cylinder: number, head: number, record: number] {
  const track = Math.floor(sector / geometry.sectors);
  return [Math.floor(track / geometry.heads), track % geometry.heads, (sector % geometry.sectors) + 1];
}

function firstSector(disk: Disk): number {
  const master = disk.kind === 'fixed' ? disk.readSector(0, 0, 1) : undefined;
  if (!(master instanceof Uint8Array) || master.length < SECTOR_SIZE) return 0;
  const view = new DataView(master.buffer, master.byteOffset);
  for (let at = PARTITION_TABLE; at + PARTITION_ENTRY_SIZE <= SECTOR_SIZE; at += PARTITION_ENTRY_SIZE) {
    if (FAT_PARTITIONS.includes(master[at + PARTITION_TYPE]))
      return view.getUint32(at + PARTITION_START, true);
  }
  return 0;
}

export function readLogicalSector(disk: Disk, sector: number): Uint8Array | DiskFailure {
  return disk.readSector(...place(disk, firstSector(disk) + sector));
}

export function writeLogicalSector(disk: Disk, sector: number, data: Uint8Array): 'ok' | DiskFailure {
  return disk.writeSector(...place(disk, firstSector(disk) + sector), data);
}

/** The boot sector's BIOS parameter block, if it has one. */
export function readParameters(disk: Disk): Uint8Array | undefined {
  const boot = readLogicalSector(disk, 0);
  if (typeof boot === 'string' || (boot[BPB_START] | (boot[BPB_START + 1] << 8)) !== SECTOR_SIZE)
    return undefined;
  return boot.slice(BPB_START, BPB_END);
}
