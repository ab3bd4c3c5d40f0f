import type { StateFields, Stateful } from '../../bus/state.js';
import { Attribute } from '../../disk/volume.js';
import { AUX, CON, type Device, PRN } from '../devices/device-list.js';
import { Data, END_OF_CHAIN, FILE_COUNT, SFT_ENTRY_SIZE } from '../kernel/data.js';
import { DosError, ErrorCode } from '../kernel/errors.js';
import type { Kernel } from '../kernel/kernel.js';
import { type DosPath, nameOf, padded, pathFromText, pathText } from './names.js';
import { HostLink, Info, Mode, OpenFile, Sft } from './open-file.js';

const SFT_COUNT_FIELD = 4;

/** The system file table: every file and device that any program has open. */
export class FileTable implements Stateful {
  private readonly entries: (OpenFile | undefined)[] = [];

  constructor(private readonly kernel: Kernel) {}

  reset(): void {
    const { data } = this.kernel;
    this.entries.length = 0;
    data.setPointer(Data.FirstSft, data.at(Data.Sft));
    data.setDword(Data.Sft, END_OF_CHAIN);
    data.at(Data.Sft).setWord(SFT_COUNT_FIELD, FILE_COUNT);
  }

  /** Opens what handles 0-4 start as. AUX, CON and PRN take the entries that they have in MS-DOS. */
  openStandardFiles(): OpenFile[] {
    const [aux, output, printer, error] = [AUX, CON, PRN, CON].map((device) =>
      this.openDevice(device, Mode.ReadWrite),
    );
    output.setWord(Sft.HostLink, HostLink.Output);
    error.setWord(Sft.HostLink, HostLink.Error);
    if (!this.kernel.host.input) {
      output.addReference();
      return [output, output, error, aux, printer];
    }
    const input = this.claim(this.freeEntry(), 'STDIN', Mode.Read, Info.Clean | this.kernel.drives.current);
    input.setWord(Sft.HostLink, HostLink.Input);
    return [input, output, error, aux, printer];
  }

  /** Undefined unless that entry is in use. */
  find(index: number): OpenFile | undefined {
    return index < FILE_COUNT && this.entry(index).inUse ? this.entry(index) : undefined;
  }

  open(path: DosPath, mode: number): OpenFile {
    if ((mode & Mode.AccessMask) > Mode.ReadWrite) throw new DosError(ErrorCode.InvalidAccess);
    const device = this.kernel.fileSystem.deviceAt(path);
    if (device) return this.openDevice(device, mode);
    const entry = this.kernel.fileSystem.file(path, (mode & Mode.AccessMask) !== Mode.Read);
    const file = this.claim(this.freeEntry(), entry.name, mode, Info.Clean | path.drive);
    file.path = path;
    file.setByte(Sft.Attributes, entry.attributes);
    file.setPointer(Sft.Driver, this.kernel.data.at(Data.Dpb));
    file.setDword(Sft.Stamp, entry.stamp);
    file.setDword(Sft.Size, entry.size);
    return file;
  }

  create(path: DosPath, attributes: number): OpenFile {
    // An old file must not be emptied by a call that then fails.
    this.freeEntry();
    if (!this.kernel.fileSystem.deviceAt(path))
      this.kernel.fileSystem.create(path, attributes & ~Attribute.ReadOnly);
    const file = this.open(path, Mode.ReadWrite);
    file.setByte(Sft.Attributes, file.byte(Sft.Attributes) | (attributes & Attribute.ReadOnly));
    return file;
  }

  /** Keeps open files attached when they, or a directory above them, get a new name. */
  followRename(from: DosPath, to: DosPath): void {
    for (const file of this.entries) {
      const path = file?.path;
      if (!path || path.drive !== from.drive || from.names.some((name, i) => path.names[i] !== name))
        continue;
      file.path = { drive: to.drive, names: [...to.names, ...path.names.slice(from.names.length)] };
      file.setText(Sft.Name, padded(nameOf(file.path)));
    }
  }

  sync(state: StateFields): void {
    const paths = this.entries.flatMap((file) =>
      file?.path ? [{ index: file.index, path: file.path }] : [],
    );
    if (state.loading) this.entries.length = 0;
    state.list('paths', paths, (fields, item) => {
      const index = fields.integer('index', item?.index ?? 0, 0, FILE_COUNT - 1);
      const text = fields.text('path', item ? pathText(item.path) : '');
      return item ?? { index, path: (this.entry(index).path = pathFromText(text)) };
    });
  }

  private entry(index: number): OpenFile {
    return (this.entries[index] ??= new OpenFile(this.kernel, index));
  }

  private freeEntry(): OpenFile {
    for (let index = 0; index < FILE_COUNT; index++) if (!this.entry(index).inUse) return this.entry(index);
    throw new DosError(ErrorCode.TooManyOpenFiles);
  }

  private openDevice(device: Device, mode: number): OpenFile {
    const file = this.claim(this.freeEntry(), device.name, mode, Info.Device | Info.Clean | device.bits);
    file.setPointer(Sft.Driver, this.kernel.data.at(device.header));
    return file;
  }

  private claim(file: OpenFile, name: string, mode: number, info: number): OpenFile {
    file.clear(SFT_ENTRY_SIZE);
    file.path = undefined;
    file.addReference();
    file.setWord(Sft.Mode, mode);
    file.setWord(Sft.Info, info);
    file.setDword(Sft.Stamp, this.kernel.calendar.stamp());
    file.setText(Sft.Name, padded(name));
    file.setWord(Sft.Owner, this.kernel.data.word(Data.CurrentPsp));
    return file;
  }
}
