import type { Machine } from '../../index.js';
import { Status } from './status.js';
import { describe, type Step, Steps } from './steps.js';

export interface Ending {
  readonly status: number;
  readonly reason: 'exit' | 'steps' | 'seconds' | 'replay' | 'timeout' | 'closed' | 'signal';
  /** For the user, when the run fell short. */
  readonly message?: string;
}

export interface Plan {
  readonly steps: readonly Step[];
  readonly seconds: number | undefined;
  /** Nobody can press a key, so the run ends when there is nothing more to do. */
  readonly unattended: boolean;
  /** The run is meant to last until its program ends. */
  readonly awaitsExit: boolean;
}

const UNTIL_LIMIT_SECONDS = 120;
/** The screen is looked at this often. */
export const LOOK_SECONDS = 1 / 20;
/** Less than any instruction takes, and enough to round up to a clock. */
const SHORTEST_RUN_SECONDS = 1e-6;
/** The rest of the frame under way and one whole frame, at the 5151's 50 Hz. */
const SETTLING_SECONDS = 0.042;

/** Drives a machine through the steps and decides when, and how, the run ends. */
export class Script {
  ending: Ending | undefined;
  private readonly steps: Steps;
  private readonly replaying: boolean;
  private elapsed = 0;

  constructor(
    private readonly plan: Plan,
    machine: Machine,
  ) {
    this.steps = new Steps(plan.steps);
    this.replaying = machine.replayRemaining > 0;
  }

  /** Runs for one look at the screen, or less. `run` moves the machine on. */
  advance(machine: Machine, most: number, run: (seconds: number) => void): void {
    const untilStep = machine.replayRemaining > 0 ? Infinity : this.steps.advance(machine);
    this.ending = this.judge(machine);
    if (this.ending?.reason === 'exit' || this.ending?.reason === 'steps') {
      // The last whole frame should show what the guest did last.
      if (!this.replaying || this.plan.steps.length > 0) run(SETTLING_SECONDS);
    }
    if (this.ending) return;
    const untilLimit = (this.plan.seconds ?? Infinity) - this.elapsed;
    const wanted = Math.max(Math.min(most, LOOK_SECONDS, untilStep, untilLimit), SHORTEST_RUN_SECONDS);
    const before = machine.seconds;
    run(Math.min(wanted, machine.replayRemaining || Infinity));
    this.elapsed += machine.seconds - before;
  }

  private judge(machine: Machine): Ending | undefined {
    const { steps, seconds, unattended, awaitsExit } = this.plan;
    const { remaining } = this.steps;
    const step = remaining.at(0);
    const { exitStatus, stall } = machine;
    const outOfTime = seconds !== undefined && this.elapsed >= seconds;
    if (machine.replayRemaining > 0)
      return outOfTime ? { status: Status.Success, reason: 'seconds' } : undefined;
    if (exitStatus !== undefined) {
      const missed = remaining.find((each) => each.kind === 'until' && !machine.shows(each.text));
      if (missed)
        return timeout(`the program ended with status ${exitStatus} before ${describe(missed)} was met`);
      return { status: exitStatus, reason: 'exit' };
    }
    if (!step && unattended) {
      if (this.replaying && steps.length === 0) return { status: Status.Success, reason: 'replay' };
      if (!awaitsExit && steps.length > 0) return { status: Status.Success, reason: 'steps' };
    }
    const during = step ? ` during ${describe(step)}` : '';
    if (outOfTime) {
      if (!step && !awaitsExit) return { status: Status.Success, reason: 'seconds' };
      return timeout(
        `--seconds ${seconds} ran out${during || ' before the program ended'}${stall ? `: ${stall}` : ''}`,
      );
    }
    if (!unattended || seconds !== undefined || step?.kind === 'wait') return undefined;
    if (stall) return timeout(`stopped${during}: ${stall}, and no input is to come; give keys with --type`);
    if (step && this.steps.age(machine) >= UNTIL_LIMIT_SECONDS && (step.kind === 'until' || !awaitsExit)) {
      return timeout(
        `stopped${during} after ${UNTIL_LIMIT_SECONDS} emulated seconds; --seconds gives it longer`,
      );
    }
    return undefined;
  }
}

function timeout(message: string): Ending {
  return { status: Status.TimedOut, reason: 'timeout', message };
}
