import { Attribute } from '../../disk/volume.js';
import { CON, type Device, DEVICES } from '../devices/device-list.js';
import type { Channel } from '../devices/devices.js';
import { Data, DATA_SEGMENT, SFT_ENTRY_SIZE } from '../kernel/data.js';
import { DosError, ErrorCode } from '../kernel/errors.js';
import type { Kernel } from '../kernel/kernel.js';
import { Structure } from '../kernel/structure.js';
import type { DosPath } from './names.js';

/** An entry of the system file table. */
export const enum Sft {
  References = 0x00,
  Mode = 0x02,
  Attributes = 0x04,
  Info = 0x05,
  Driver = 0x07,
  /** In place of the first cluster. */
  HostLink = 0x0b,
  Stamp = 0x0d,
  Size = 0x11,
  Position = 0x15,
  Name = 0x20,
  Owner = 0x31,
}

export const enum Mode {
  Read = 0,
  Write = 1,
  ReadWrite = 2,
  AccessMask = 0x07,
  NotInherited = 0x80,
}

/** IOCTL's device information. */
export const enum Info {
  Raw = 0x20,
  /** Of a file: not written to. Of a device: not at its end. */
  Clean = 0x40,
  Device = 0x80,
  StampSet = 0x4000,
}

export const enum HostLink {
  None,
  Output,
  Error,
  Input,
}

export const enum Origin {
  Start,
  Current,
  End,
}

/** The table starts with a link to the next and a count. */
const SFT_HEADER_SIZE = 6;

/** One opening of a file or device. Duplicate handles and children share it, and so its position. */
export class OpenFile extends Structure<Sft> {
  /** Volumes know their files by path, for which the table has no room. */
  path: DosPath | undefined = undefined;

  constructor(
    private readonly kernel: Kernel,
    readonly index: number,
  ) {
    super(kernel.guest, DATA_SEGMENT, Data.Sft + SFT_HEADER_SIZE + index * SFT_ENTRY_SIZE);
  }

  get inUse(): boolean {
    return this.word(Sft.References) !== 0;
  }

  get device(): Device | undefined {
    if (!this.has(Info.Device)) return undefined;
    const driver = this.word(Sft.Driver);
    return DEVICES.find(({ header }) => header === driver);
  }

  get stream(): Channel['stream'] {
    const link = this.word(Sft.HostLink);
    if (link === HostLink.Output) return 'stdout';
    return link === HostLink.Error ? 'stderr' : undefined;
  }

  get isHostStream(): boolean {
    return this.word(Sft.HostLink) === HostLink.Input;
  }

  get writable(): boolean {
    return (this.word(Sft.Mode) & Mode.AccessMask) !== Mode.Read;
  }

  has(info: Info): boolean {
    return (this.word(Sft.Info) & info) !== 0;
  }

  mark(info: Info, on: boolean): void {
    this.setWord(Sft.Info, on ? this.word(Sft.Info) | info : this.word(Sft.Info) & ~info);
  }

  hasInput(): boolean {
    const { device } = this;
    if (device) return device === CON ? this.kernel.keyboard.ready() : device.kind === 'clock';
    if (this.isHostStream) return !this.kernel.hostStream.ended;
    return this.dword(Sft.Position) < this.size();
  }

  read(count: number): Uint8Array {
    if ((this.word(Sft.Mode) & Mode.AccessMask) === Mode.Write) throw new DosError(ErrorCode.AccessDenied);
    const { kernel, device } = this;
    if (device) return kernel.devices.read(this.channel(device), count);
    const position = this.dword(Sft.Position);
    const bytes = this.isHostStream ? kernel.hostStream.read(count) : this.readFile(position, count);
    this.setDword(Sft.Position, position + bytes.length);
    kernel.spendOnTransfer(bytes.length);
    return bytes;
  }

  /** Returns how many bytes were taken. To write none makes a file end at its position. */
  write(bytes: Uint8Array): number {
    if (!this.writable) throw new DosError(ErrorCode.AccessDenied);
    const { kernel, device } = this;
    kernel.spendOnTransfer(bytes.length);
    if (device) return kernel.devices.write(this.channel(device), bytes);
    const { drive, names } = this.location();
    const volume = kernel.drives.volume(drive);
    const position = this.dword(Sft.Position);
    if (bytes.length === 0) volume.resize(names, position);
    const count = bytes.length === 0 ? 0 : volume.write(names, position, bytes);
    this.setDword(Sft.Position, position + count);
    this.setDword(Sft.Size, bytes.length === 0 ? position : Math.max(this.dword(Sft.Size), position + count));
    this.mark(Info.Clean, false);
    return count;
  }

  /** Returns the new position, which wraps at 32 bits. */
  seek(origin: Origin, distance: number): number {
    if (this.device) return 0;
    if (this.isHostStream) return this.kernel.hostStream.seekBy(origin === Origin.Current ? distance : 0);
    const base =
      origin === Origin.End ? this.size() : origin === Origin.Current ? this.dword(Sft.Position) : 0;
    this.setDword(Sft.Position, base + distance);
    return this.dword(Sft.Position);
  }

  setStamp(stamp: number): void {
    this.setDword(Sft.Stamp, stamp);
    this.mark(Info.StampSet, true);
    if (this.path) this.mark(Info.Clean, false);
  }

  /** Brings the directory entry up to date. The data went to the volume as it was written. */
  commit(): void {
    if (!this.path || this.has(Info.Clean)) return;
    const { drive, names } = this.path;
    const volume = this.kernel.drives.volume(drive);
    const entry = volume.find(names);
    this.mark(Info.Clean, true);
    if (!entry) return;
    if (!this.has(Info.StampSet)) this.setDword(Sft.Stamp, this.kernel.calendar.stamp());
    volume.setStamp(names, this.dword(Sft.Stamp));
    if (!(entry.attributes & Attribute.Archive))
      volume.setAttributes(names, entry.attributes | Attribute.Archive);
  }

  addReference(): void {
    this.setWord(Sft.References, this.word(Sft.References) + 1);
  }

  dropReference(): void {
    const references = this.word(Sft.References) - 1;
    this.setWord(Sft.References, references);
    this.commit();
    // A file that was created read-only becomes so now that its maker has done with it.
    if (references === 0 && this.path && this.writable && this.byte(Sft.Attributes) & Attribute.ReadOnly) {
      this.kernel.fileSystem.setAttributes(this.path, this.byte(Sft.Attributes));
    }
  }

  private channel(device: Device): Channel {
    return { device, raw: this.has(Info.Raw), stream: this.stream };
  }

  private location(): DosPath {
    if (!this.path) throw new DosError(ErrorCode.InvalidHandle);
    return this.path;
  }

  private readFile(position: number, count: number): Uint8Array {
    const { drive, names } = this.location();
    return this.kernel.drives.volume(drive).read(names, position, count);
  }

  /** The volume's word for it, since the file may be open twice. */
  private size(): number {
    return this.path ? (this.kernel.fileSystem.find(this.path)?.size ?? 0) : 0;
  }
}
