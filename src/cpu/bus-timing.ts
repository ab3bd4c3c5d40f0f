import type { StateFields, Stateful } from '../bus/state.js';
import { BusCycles } from './bus-cycles.js';
import { type Column, Limit, outlineOf, Step, Variant } from './steps.js';

const enum Table {
  /** A row has a column for each step and its variant. */
  ColumnBits = 8,
  Columns = 1 << ColumnBits,
  /** An entry holds the clocks taken, the start of the next state's row, and the step's lag. */
  ClocksMask = Columns - 1,
  RowMask = 0xffff00,
  LagShift = 24,
  FirstRows = 128,
  Unknown = -1,
}

interface State {
  readonly cycles: BusCycles;
  /** For each column, the outcomes when a refresh falls due at each of the step's clocks; 0 if unknown. */
  readonly withRefresh: (Int32Array | undefined)[];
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
  private readonly states: State[] = [];
  private readonly rowsByKey = new Map<number, number>();

  constructor(private readonly narrow: boolean) {
    this.reset();
  }

  get cycles(): Readonly<Pick<BusCycles, 'queued' | 'arriving'>> {
    return this.states[this.row >> Table.ColumnBits].cycles;
  }

  /** Leaves the bus idle, with `queued` bytes in the queue. */
  reset(queued = 0): void {
    const cycles = new BusCycles(this.narrow);
    cycles.queued = queued;
    this.row = this.rowOf(cycles);
  }

  /** `variant` is 0 or 1. If the step has a transfer, returns the clocks since its data moved. */
  run(step: Step, variant: number): number {
    return this.runColumn(step | (variant << Variant.Bit));
  }

  runColumn(column: Column): number {
    const index = this.row | column;
    let outcome = this.outcomes[index];
    // One test finds both an unknown outcome and a refresh that falls due before the end.
    if (((this.refreshDue - this.clock - (outcome & Table.ClocksMask)) | outcome) < 0) {
      outcome = this.uncommonOutcome(index);
    }
    this.row = outcome & Table.RowMask;
    this.clock = (this.clock + (outcome & Table.ClocksMask)) | 0;
    return outcome >> Table.LagShift;
  }

  /** Any number of internal clocks. */
  idle(clocks: number): void {
    let left = clocks;
    while (left > Limit.Clocks) {
      const { row } = this;
      this.run(Step.Idle + Limit.Clocks, 0);
      left -= Limit.Clocks;
      // Once the queue is full nothing changes, and only a refresh near the end can matter.
      if (this.row === row && left > Limit.Clocks) {
        this.passIdly(this.clock + left - Limit.Clocks);
        left = Limit.Clocks;
      }
    }
    this.run(Step.Idle + left, 0);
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
    const cycles = this.states[this.row >> Table.ColumnBits].cycles.clone();
    cycles.sync(state);
    this.row = this.rowOf(cycles);
  }

  private uncommonOutcome(index: number): number {
    let outcome = this.outcomes[index];
    if (outcome === Table.Unknown) {
      outcome = this.workOut(index);
      this.outcomes[index] = outcome;
    }
    const clocks = outcome & Table.ClocksMask;
    // A refresh that fell due during wait states has had to wait too.
    const refreshAt = Math.max(this.refreshDue - this.clock, 0);
    if (refreshAt < clocks) {
      const { withRefresh } = this.states[index >> Table.ColumnBits];
      const outcomes = (withRefresh[index & (Table.Columns - 1)] ??= new Int32Array(clocks));
      outcome = outcomes[refreshAt] ||= this.workOut(index, refreshAt);
      this.refreshDue += this.refreshPeriod;
      if (this.refreshDue < this.clock) this.passIdly(this.clock);
    }
    return outcome;
  }

  private workOut(index: number, refreshAt?: number): number {
    const column = index & (Table.Columns - 1);
    const cycles = this.states[index >> Table.ColumnBits].cycles.clone();
    const clocks = cycles.perform(
      outlineOf(column & ~(1 << Variant.Bit)),
      column >> Variant.Bit !== 0,
      refreshAt,
    );
    return (cycles.lag << Table.LagShift) | this.rowOf(cycles) | clocks;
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
    this.states.push({ cycles, withRefresh: new Array<undefined>(Table.Columns).fill(undefined) });
    this.rowsByKey.set(cycles.key, row);
    return row;
  }
}
