import type { StateFields, Stateful } from '../bus/state.js';
import { BusCycles } from './bus-cycles.js';
import { Limit, outlineOf, Step } from './steps.js';

const enum Table {
  /** A row has a column for each step and its variant. */
  Columns = 0x100,
  /** An entry is the start of the next state's row, plus the clocks taken. */
  ClocksMask = Columns - 1,
  FirstRows = 128,
  Unknown = -1,
}

/** Stands for the clock of an event that never comes. It is beyond any burst, yet a small integer. */
export const NEVER = 0x3fffffff;

/**
 * The CPU's clock. The queue and the bus can be in only a few hundred states, and a step from a given
 * state always takes the same time and ends in the same state. So each outcome is worked out once, by
 * `BusCycles`, and after that costs one look-up.
 */
export class BusTiming implements Stateful {
  /** Counts as the scheduler's `elapsed` does. */
  clock = 0;
  /** Instructions may follow each other unchecked until this clock. Lower it to get attention. */
  deadline = 0;
  /** When the next memory refresh asks for the bus. */
  refreshDue = NEVER;
  refreshPeriod = 0;
  private row = 0;
  private outcomes = new Int32Array(Table.FirstRows * Table.Columns).fill(Table.Unknown);
  private readonly states: BusCycles[] = [];
  private readonly rowsByKey = new Map<number, number>();

  constructor(private readonly narrow: boolean) {
    this.reset();
  }

  get cycles(): Readonly<Pick<BusCycles, 'queued' | 'arriving'>> {
    return this.states[this.row / Table.Columns];
  }

  /** Leaves the bus idle, with `queued` bytes in the queue. */
  reset(queued = 0): void {
    const cycles = new BusCycles(this.narrow);
    cycles.queued = queued;
    this.row = this.rowOf(cycles);
  }

  /** `variant` is 0 or 1. */
  run(step: Step, variant: number): void {
    const index = this.row | (step << 1) | variant;
    let outcome = this.outcomes[index];
    if (outcome < 0) outcome = this.workOut(index);
    this.row = outcome & ~Table.ClocksMask;
    this.clock = (this.clock + (outcome & Table.ClocksMask)) | 0;
  }

  /** Any number of internal clocks. */
  idle(clocks: number): void {
    let left = clocks;
    for (; left > Limit.Clocks; left -= Limit.Clocks) {
      const { row } = this;
      this.run(Step.Idle + Limit.Clocks, 0);
      // Once the queue is full nothing changes, and refresh has the bus to itself.
      if (this.row === row) return this.passIdly(this.clock + left - Limit.Clocks);
    }
    this.run(Step.Idle + left, 0);
  }

  /** Gives the bus to the refresh that is due. */
  refresh(): void {
    this.run(Step.Refresh, 0);
    this.refreshDue += this.refreshPeriod;
    if (this.refreshDue <= this.clock) this.passIdly(this.clock);
  }

  /** Moves on to `clock`, through a time in which refresh delays nothing. */
  passIdly(clock: number): void {
    this.clock = clock;
    const late = clock - this.refreshDue;
    if (late >= 0 && this.refreshPeriod > 0) {
      this.refreshDue = clock + this.refreshPeriod - (late % this.refreshPeriod);
    }
  }

  sync(state: StateFields): void {
    const cycles = this.states[this.row / Table.Columns].clone();
    cycles.sync(state);
    this.row = this.rowOf(cycles);
  }

  private workOut(index: number): number {
    const column = index % Table.Columns;
    const cycles = this.states[(index - column) / Table.Columns].clone();
    const clocks = cycles.perform(outlineOf(column >> 1), (column & 1) !== 0);
    const outcome = this.rowOf(cycles) | clocks;
    this.outcomes[index] = outcome;
    return outcome;
  }

  private rowOf(cycles: BusCycles): number {
    const known = this.rowsByKey.get(cycles.key);
    if (known !== undefined) return known;
    const row = this.states.length * Table.Columns;
    if (row === this.outcomes.length) {
      const larger = new Int32Array(row * 2).fill(Table.Unknown);
      larger.set(this.outcomes);
      this.outcomes = larger;
    }
    this.states.push(cycles);
    this.rowsByKey.set(cycles.key, row);
    return row;
  }
}
