import { type HardwareOptions, InputError, Machine, type MachineOptions } from '../../../index.js';
import { localDate } from '../../session/local-date.js';
import { ownKindOf } from '../../session/own-files.js';
import type { NamedBytes, Opening } from '../protocol.js';
import { DiskKeeper } from './disk-keeper.js';
import { assignDrives, type Disk, idOf, obviousProgram, type Roms, sortFiles } from './media.js';

const LETTERS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];

/** All that it takes to power the same machine on again. */
interface Setup {
  readonly hardware: HardwareOptions;
  readonly roms: Roms;
  readonly drives: Map<string, Disk>;
  /** The diskettes that take turns in drive A. */
  readonly diskettes: Disk[];
  readonly start: Pick<MachineOptions, 'program' | 'args' | 'prompt'>;
}

/** The user's machine and its media. A method that throws leaves both as they were. */
export class Bench {
  machine: Machine;
  setup: Setup = { hardware: {}, roms: {}, drives: new Map(), diskettes: [], start: {} };
  readonly keeper: DiskKeeper;

  constructor(private readonly say: (message: string) => void) {
    this.keeper = new DiskKeeper(say);
    this.machine = new Machine();
  }

  /** The bytes in the drives. */
  get size(): number {
    let size = 0;
    for (const { bytes } of this.setup.drives.values()) size += bytes.length;
    return size;
  }

  async open({ files, run, hardware }: Opening): Promise<void> {
    if (files.length === 1 && ownKindOf(files[0].bytes) === 'state') return this.loadState(files[0]);
    const { disks, roms } = sortFiles(files);
    this.collect();
    const setup = {
      ...this.setup,
      hardware: hardware ?? this.setup.hardware,
      roms: { ...this.setup.roms, ...roms },
    };
    if (disks.length === 0) return this.powerOn(setup);
    this.startOn(await Promise.all(disks.map((disk) => this.keeper.withChanges(disk))), run, setup);
  }

  async openKept(id: string): Promise<void> {
    this.collect();
    this.startOn([await this.keeper.fetch(id)], undefined, this.setup);
  }

  /** Powers on again with other parts. */
  rebuild(change: Partial<Pick<Setup, 'hardware' | 'roms'>>): void {
    this.powerOn({ ...this.setup, ...change });
  }

  /** A state has its own disks. They are kept under new keys, so that an old state cannot undo later work. */
  loadState(file: NamedBytes): void {
    const { roms } = this.setup;
    const machine = Machine.restore(file.bytes, { ...roms, ...this.hostOptions() });
    const stateId = `${idOf(file)}:${Date.now()}`;
    const drives = new Map<string, Disk>();
    for (const letter of LETTERS) {
      const drive = machine.drive(letter);
      if (!drive) continue;
      const name = `${file.name.replace(/\.\w+$/, '')}-${letter}`;
      const id = `${stateId}:${letter}`;
      drives.set(letter, { id, name, holds: drive.holds, bytes: drive.image(), changed: false });
    }
    const inA = drives.get('A');
    const waiting = this.setup.diskettes.filter((disk) => disk !== this.setup.drives.get('A'));
    this.collect();
    this.machine = machine;
    this.setup = {
      hardware: machine.hardware,
      roms,
      drives,
      diskettes: inA ? [inA, ...waiting] : [],
      start: {},
    };
  }

  /** Puts the first of these in drive A of the running machine. */
  async insert(files: readonly NamedBytes[]): Promise<string> {
    const { disks } = sortFiles(files);
    if (disks.length === 0 || disks.some(({ holds }) => holds === 'fixed'))
      throw new InputError('drive A takes a diskette image, a ZIP file or a program');
    this.collect();
    const { diskettes } = this.setup;
    const known = (disk: Disk): Disk | undefined => diskettes.find(({ id }) => id === disk.id);
    const given = await Promise.all(disks.map(async (disk) => known(disk) ?? this.keeper.withChanges(disk)));
    const message = this.putInA(given[0]);
    diskettes.push(...given.filter((disk) => !known(disk)));
    return message;
  }

  nextDisk(): string {
    const { diskettes, drives } = this.setup;
    if (diskettes.length < 2) throw new InputError('there is no other diskette; open or insert several');
    const next = diskettes.findIndex((disk) => disk === drives.get('A')) + 1;
    return this.putInA(diskettes[next % diskettes.length]);
  }

  async forget(id: string): Promise<void> {
    this.collect();
    await this.keeper.forget(id);
    for (const disk of [...this.setup.drives.values(), ...this.setup.diskettes])
      if (disk.id === id) disk.saved = undefined;
  }

  collect(): void {
    this.keeper.collect(this.machine, this.setup.drives);
  }

  private putInA(disk: Disk): string {
    this.collect();
    this.machine.mount('A', disk.bytes);
    this.keeper.swapped('A');
    this.setup.drives.set('A', disk);
    return `${disk.name} is in drive A`;
  }

  private startOn(disks: readonly Disk[], run: string | undefined, base: Setup): void {
    const [named, ...args] = run?.trim().split(/\s+/) ?? [];
    const program = named || (disks.length === 1 ? obviousProgram(disks[0]) : undefined);
    this.powerOn({
      ...base,
      drives: assignDrives(disks),
      diskettes: disks.filter(({ holds }) => holds === 'floppy'),
      start: program ? { program, args: args.join(' '), prompt: true } : {},
    });
  }

  private powerOn(setup: Setup): void {
    this.collect();
    const drives = Object.fromEntries([...setup.drives].map(([letter, { bytes }]) => [letter, bytes]));
    const { hardware, roms, start } = setup;
    this.machine = new Machine({
      ...hardware,
      ...roms,
      ...start,
      ...this.hostOptions(),
      drives,
      date: localDate(),
    });
    this.setup = setup;
  }

  private hostOptions(): MachineOptions {
    return { onNotice: this.say, onOutput: () => undefined };
  }
}
