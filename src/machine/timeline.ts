import type { Computer } from './computer.js';
import type { Input, TimedInput } from './inputs.js';

/** Something that must look at the computer now and then as time goes by. */
export interface Follower {
  /** Called between instructions. Returns the clock by which it wants to be called again. */
  follow(): number;
}

/**
 * Moves a computer through time. Every input passes through here, so that a stretch of the run can be
 * repeated from a state and the inputs that came after it.
 */
export class Timeline {
  /** The inputs that someone keeps. Those from `position` on are still to come. */
  readonly inputs: TimedInput[] = [];
  position = 0;
  /** The clock at which a replay ends. Until then the user's own inputs are ignored. */
  replayEnd = 0;
  readonly followers = new Set<Follower>();
  /** Whoever needs past inputs: a recording, or a history. */
  readonly keepers = new Set<object>();
  /** How the CPU is run up to a clock. A debugger puts its own here, and returns false to stop. */
  runCpu: ((limit: number) => boolean) | undefined;

  constructor(
    readonly computer: Computer,
    private readonly pullInput: () => Uint8Array | undefined,
  ) {}

  get replaying(): boolean {
    return this.computer.now < this.replayEnd;
  }

  /** Applies an input now. Whatever was to come after this moment no longer will. */
  submit(input: Input): number | void {
    if (this.replaying) return;
    const clock = this.computer.now;
    const result = this.computer.apply(input);
    this.inputs.length = this.position;
    this.computer.repeatingUntil = 0;
    if (this.keepers.size > 0) this.position = this.inputs.push({ clock, input });
    return result;
  }

  /** Runs to the first instruction boundary at or after `clock`, or until the program ends or a debugger stops. */
  runUntil(clock: number): void {
    const { computer } = this;
    const ended = computer.exitStatus !== undefined;
    for (let going = true; ;) {
      let limit = Math.min(clock, this.applyDueInputs());
      for (const follower of this.followers) limit = Math.min(limit, follower.follow());
      computer.checkStarted();
      if (!going || computer.now >= clock || (!ended && computer.exitStatus !== undefined)) return;
      if (this.runCpu) going = this.runCpu(limit);
      else computer.board.runUntil(limit);
    }
  }

  /** Returns the clock of the next input that is to come. */
  applyDueInputs(): number {
    const { computer, inputs } = this;
    while (this.position < inputs.length && inputs[this.position].clock <= computer.now) {
      computer.apply(inputs[this.position++].input);
    }
    if (this.position < inputs.length) return inputs[this.position].clock;
    if (computer.standardInput.wanted && !this.replaying && computer.now >= computer.repeatingUntil) {
      const bytes = this.pullInput();
      if (bytes) this.submit({ kind: 'stdin', bytes: new Uint8Array(bytes) });
    }
    return Infinity;
  }
}
