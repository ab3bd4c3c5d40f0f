import { type HostOptions, InputError, Machine, type Recording, type Screen } from '../../index.js';
import { naming, readWhole, writeWhole } from '../node/whole-files.js';
import { type Job, SAMPLE_RATE } from '../session/job.js';
import type { Capture } from './capture.js';
import type { Flags } from './flags.js';
import { Launch, type Target } from './launch.js';
import { dateOf, hardwareOf, namingRoms } from './machine-flags.js';
import { type Ending, Script } from './script.js';

/** What stands between a job and its machine while the user is debugging. */
export interface Supervisor {
  /** The machine is stopped for the user to look at. */
  readonly holding: boolean;
  readonly quit: boolean;
  attach(machine: Machine): void;
  runFor(seconds: number): void;
}

const LARGEST_STATE_FILE = 256 * 1024 * 1024;
const HAIR_SECONDS = 1e-6;
/** A GIF can change its picture this often. */
const CAPTURE_SECONDS = 1 / 50;

/** A machine started from the command line, with its steps, recording and captures. */
export class GuestJob implements Job {
  machine: Machine;
  launch: Launch;
  readonly captures: Capture[] = [];
  private supervisor: Supervisor | undefined;
  private script: Script;
  private readonly recording: Recording | undefined;
  private diskette = 0;
  /** Samples for the display, once it has asked for any. */
  private heard: Float32Array[] | undefined;
  private listener: Machine | undefined;

  constructor(
    target: Target,
    private readonly flags: Flags,
    private readonly host: HostOptions & Required<Pick<HostOptions, 'onNotice'>>,
    private readonly headless: boolean,
  ) {
    this.launch = new Launch(target, flags, !headless, host.onNotice);
    this.machine = this.closingOnFailure(() => {
      if (flags.replay) return this.fromFile(flags.replay, (log, options) => Machine.replay(log, options));
      return flags.loadState ? this.restored(flags.loadState) : this.poweredOn();
    });
    const { program, prompt } = this.launch.start;
    const { steps, seconds, debug } = flags;
    const awaitsExit = program !== undefined && !prompt;
    this.script = new Script({ steps, seconds, unattended: headless && !debug, awaitsExit }, this.machine);
    this.recording = flags.record ? this.machine.record() : undefined;
  }

  get ending(): Ending | undefined {
    return this.script.ending;
  }

  get finished(): boolean {
    return this.ending !== undefined || this.supervisor?.quit === true;
  }

  get held(): boolean {
    return this.supervisor?.holding === true;
  }

  /** The monitor that results are taken from. */
  get screen(): Screen {
    return (this.flags.screen === 'second' && this.machine.secondScreen) || this.machine.screen;
  }

  superviseWith(supervisor: Supervisor): void {
    this.supervisor = supervisor;
    supervisor.attach(this.machine);
  }

  runFor(seconds: number): void {
    if (this.finished || this.held) return;
    const { machine } = this;
    const end = machine.seconds + seconds;
    // A slice ends on an instruction boundary, so the last one may fall a hair short.
    do this.script.advance(machine, end - machine.seconds, (slice) => this.run(slice));
    while (!this.finished && !this.held && end - machine.seconds > HAIR_SECONDS);
  }

  takeSound(): Float32Array {
    const parts = this.heard ?? [];
    this.heard = [];
    return parts.length === 1 ? parts[0] : Float32Array.from(parts.flatMap((part) => [...part]));
  }

  nextDisk(): string {
    const { diskettes, drives } = this.launch;
    if (diskettes.length < 2) throw new InputError('there is no other diskette; name several after "boot"');
    const next = (this.diskette + 1) % diskettes.length;
    this.machine.mount('A', diskettes[next]);
    this.diskette = next;
    drives.A = diskettes[next];
    return `Drive A: ${this.machine.drive('A')?.name}`;
  }

  saveState(path: string): void {
    writeWhole(path, this.machine.save());
  }

  loadState(path: string): void {
    this.checkReplaceable();
    this.replace(this.restored(path));
  }

  /** Starts afresh on another path. If it cannot be used, the present machine runs on. */
  open(path: string): void {
    this.checkReplaceable();
    const old = this.launch;
    if (old.uses(path))
      throw new InputError(`${path} is in a drive already; reset the machine to start it again`);
    this.launch = new Launch(
      { command: 'open', path },
      { ...this.flags, drive: undefined },
      true,
      this.host.onNotice,
    );
    try {
      this.replace(this.closingOnFailure(() => this.poweredOn()));
    } catch (error) {
      this.launch = old;
      throw error;
    }
    old.close();
    this.diskette = 0;
    this.script = new Script(
      { steps: [], seconds: undefined, unattended: false, awaitsExit: false },
      this.machine,
    );
  }

  /** The input log, if the run is being recorded. */
  log(): Uint8Array | undefined {
    return this.recording?.log();
  }

  close(): void {
    this.machine.flush();
    this.launch.close();
  }

  private run(seconds: number): void {
    const { machine, captures, heard } = this;
    const runner = this.supervisor ?? machine;
    if (!heard && captures.length === 0) return runner.runFor(seconds);
    if (this.listener !== machine) machine.listen(SAMPLE_RATE);
    this.listener = machine;
    const { exitStatus } = machine;
    const end = machine.seconds + seconds;
    for (let last = false; !last && !this.held && machine.exitStatus === exitStatus;) {
      const before = machine.seconds;
      last = end - before <= CAPTURE_SECONDS;
      runner.runFor(last ? Math.max(0, end - before) : CAPTURE_SECONDS);
      const sound = machine.takeSound();
      heard?.push(sound);
      for (const capture of captures) capture.add(this.screen, sound, machine.seconds - before);
    }
  }

  private poweredOn(): Machine {
    const { flags, launch } = this;
    const date = dateOf(flags, this.headless);
    return namingRoms(
      flags,
      () => new Machine({ ...hardwareOf(flags), ...this.host, ...launch.start, drives: launch.drives, date }),
    );
  }

  private restored(path: string): Machine {
    return this.fromFile(path, (state, options) => Machine.restore(state, options));
  }

  private fromFile(path: string, build: (file: Uint8Array, options: HostOptions) => Machine): Machine {
    const file = readWhole(path, LARGEST_STATE_FILE);
    return naming(path, () => build(file, { ...this.host, drives: this.launch.drives }));
  }

  private checkReplaceable(): void {
    if (this.recording) throw new InputError('a recording is under way, and it can hold only one machine');
  }

  private replace(machine: Machine): void {
    this.machine.flush();
    this.machine = machine;
    this.supervisor?.attach(machine);
  }

  private closingOnFailure(build: () => Machine): Machine {
    try {
      return build();
    } catch (error) {
      this.launch.close();
      throw error;
    }
  }
}
