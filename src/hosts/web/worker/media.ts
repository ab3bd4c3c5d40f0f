/** Tells what a user's files are, and how a machine starts on them. */
import crc32 from 'crc-32';
import { unzipSync } from 'fflate';
import { type HostOptions, identify, InputError } from '../../../index.js';
import type { NamedBytes } from '../protocol.js';
import { zipFiles } from '../zip-files.js';

export interface Disk {
  /** Its key in browser storage. */
  id: string;
  name: string;
  readonly holds: 'floppy' | 'fixed' | 'files';
  /** The contents as last taken from a machine. */
  bytes: Uint8Array;
  changed: boolean;
  /** When browser storage took the copy that these contents come from, if it has one. */
  saved?: number;
}

export type Roms = Pick<HostOptions, 'videoRom' | 'systemRom'>;

const PROGRAM = /\.(com|exe|bat)$/i;
const ROM_CHIP = 2048;
const LARGEST_ROM = 0x10000;
const RESET_ENTRY_FROM_END = 16;
const FAR_JUMP = 0xea;

/** If there is a program among the files, they all go on one drive. Otherwise each is a disk, a ZIP or a ROM. */
export function sortFiles(files: readonly NamedBytes[]): { disks: Disk[]; roms: Roms } {
  const program = files.find(({ name }) => PROGRAM.test(name));
  if (program) {
    if (program.bytes.length === 0) throw new InputError(`${program.name}: the file is empty`);
    const bytes = zipFiles(files.map(({ name, bytes }) => [name, bytes]));
    const id = files.map(idOf).sort().join('+');
    return { disks: [diskOf({ name: program.name, bytes }, id)], roms: {} };
  }
  const disks: Disk[] = [];
  const roms: Roms = {};
  for (const file of files) {
    const socket = romSocket(file);
    if (socket) roms[socket] = file.bytes;
    else disks.push(diskOf(file));
  }
  return { disks, roms };
}

export function diskOf(file: NamedBytes, id = idOf(file)): Disk {
  const { name, bytes } = file;
  const read = (offset: number, into: Uint8Array): void =>
    into.set(bytes.subarray(offset, offset + into.length));
  return {
    id,
    name,
    bytes,
    holds: identify({ name, size: bytes.length, read }),
    changed: false,
  };
}

export function idOf({ name, bytes }: NamedBytes): string {
  return `${name}:${bytes.length}:${(crc32.buf(bytes) >>> 0).toString(16).padStart(8, '0')}`;
}

/** The first diskette goes in A, and the others wait their turn. The rest go in from C on. */
export function assignDrives(disks: readonly Disk[]): Map<string, Disk> {
  const diskette = disks.find(({ holds }) => holds === 'floppy');
  const drives = new Map(diskette ? [['A', diskette]] : []);
  const others = disks.filter(({ holds }) => holds !== 'floppy');
  if (others.length > 2) throw new InputError('give at most two hard disks or ZIP files, for drives C and D');
  others.forEach((disk, i) => drives.set('CD'[i], disk));
  return drives;
}

/** The program that a set of files plainly starts with: a batch file named for it, or the only one there is. */
export function obviousProgram({ holds, name, bytes }: Disk): string | undefined {
  if (holds !== 'files') return undefined;
  const names: string[] = [];
  try {
    unzipSync(bytes, { filter: (entry) => names.push(entry.name) < 0 });
  } catch {
    // The machine reads older kinds of ZIP than this library does, and opens its prompt on them.
    return undefined;
  }
  const programs = namesAtTop(names).filter((path) => PROGRAM.test(path));
  const starter = programs.find((path) => /^(autoexec|welcome)\.bat$/i.test(path) || path === name);
  return starter ?? (programs.length === 1 ? programs[0] : undefined);
}

/** As the machine mounts a ZIP: without hidden files and macOS's litter, or a folder that holds all the rest. */
function namesAtTop(entries: readonly string[]): string[] {
  const paths = entries.filter((path) => !/(^|\/)(\.|__MACOSX\/)/.test(path)).map((path) => path.split('/'));
  const depth = paths.every((path) => path.length > 1 && path[0] === paths[0][0]) ? 1 : 0;
  return paths.filter((path) => path.length === depth + 1).map((path) => path[depth]);
}

/** A name for a disk's present contents, whose extension tells their format. */
export function downloadName({ name, holds }: Pick<Disk, 'name' | 'holds'>): string {
  return name.replace(/(\.\w{1,4})?(\.gz)?$/i, holds === 'files' ? '.zip' : '.img');
}

function romSocket({ name, bytes }: NamedBytes): keyof Roms | undefined {
  if (bytes.length === 0 || bytes.length % ROM_CHIP !== 0 || bytes.length > LARGEST_ROM) return undefined;
  // A dump taken from the card's chip is back to front.
  const signed = (bytes[0] === 0x55 && bytes[1] === 0xaa) || (bytes.at(-1) === 0x55 && bytes.at(-2) === 0xaa);
  if (signed) return 'videoRom';
  return /\.rom$/i.test(name) || bytes.at(-RESET_ENTRY_FROM_END) === FAR_JUMP ? 'systemRom' : undefined;
}
