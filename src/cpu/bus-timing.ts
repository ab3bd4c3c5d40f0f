import type { StateFields, Stateful } from '../bus/state.js';
import { BusCycles } from './bus-cycles.js';
import { type Column, Limit, outlineOf, Step, Variant } from './steps.js';

const enum Table {
  /** A row has a column for each step and its variant. */
  ColumnBits = 8,
  Columns = 1 << ColumnBits,
  /** Enough for ordinary use, so that the tables stay where compiled code expects them. */
  FirstRows = 256,
}

/** An outcome holds the clocks taken, the start of the next state's row, and the step's lag and gap. */
export const enum Outcome {
  Clocks = 0xff,
  Row = 0x3fff00,
  LagShift = 22,
  LagBits = 3,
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
  /** The present state, as the start of its row in `outcomes`. */
  row = 0;
  outcomes = new Int32Array(Table.FirstRows * Table.Columns).fill(Outcome.Unknown);
  /** The outcomes when a refresh falls due at each of a step's clocks in turn; 0 if unknown. */
  private readonly withRefresh: number[] = [];
  /** For each known outcome, where its run of those begins. */
  private refreshRuns = new Int32Array(this.outcomes.length);
  private readonly states: BusCycles[] = [];
  private readonly rowsByKey = new Map<number, number>();

  constructor(narrow: boolean) {
    this.rowOf(new BusCycles(narrow));
  }

  get cycles(): Readonly<Pick<BusCycles, 'queued' | 'arriving'>> {
    return this.states[this.row >> Table.ColumnBits];
  }

  /** Leaves the bus idle and the queue empty. */
  reset(): void {
    this.row = 0;
  }

  /** Leaves the bus idle, with `queued` bytes in the queue. */
  preload(queued: number): void {
    const cycles = this.states[0].clone();
    cycles.queued = queued;
    this.row = this.rowOf(cycles);
  }

  /** `variant` is 0 or 1. Returns the step's lag, and above it any gap: see `BusCycles`. */
  run(step: Step, variant: number): number {
    return this.runColumn(step | (variant << Variant.Bit));
  }

  runColumn(column: Column): number {
    const index = this.row | column;
    let outcome = this.outcomes[index];
    // One test finds both an unknown outcome and a refresh that falls due before the end.
    if (((this.refreshDue - this.clock - (outcome & Outcome.Clocks)) | outcome) < 0) {
      outcome = this.uncommonOutcome(index) | 0;
    }
    this.row = outcome & Outcome.Row;
    this.clock = (this.clock + (outcome & Outcome.Clocks)) | 0;
    return outcome >> Outcome.LagShift;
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
    const cycles = this.states[this.row >> Table.ColumnBits].clone();
    cycles.sync(state);
    this.row = this.rowOf(cycles);
  }

  private readonly uncommonOutcome = (index: number): number => {
    if (this.outcomes[index] === Outcome.Unknown) this.learn(index);
    const plain = this.outcomes[index];
    // A refresh that fell due during wait states has had to wait too.
    const refreshAt = Math.max(this.refreshDue - this.clock, 0);
    if (refreshAt >= (plain & Outcome.Clocks)) return plain;
    this.refreshDue += this.refreshPeriod;
    if (this.refreshDue < this.clock) this.passIdly(this.clock);
    const slot = this.refreshRuns[index] + refreshAt;
    return (this.withRefresh[slot] ||= this.workOut(index, refreshAt));
  };

  private learn(index: number): void {
    const outcome = this.workOut(index);
    this.outcomes[index] = outcome;
    this.refreshRuns[index] = this.withRefresh.length;
    for (let clock = outcome & Outcome.Clocks; clock > 0; clock--) this.withRefresh.push(0);
  }

  private workOut(index: number, refreshAt?: number): number {
    const column = index & (Table.Columns - 1);
    const cycles = this.states[index >> Table.ColumnBits].clone();
    const clocks = cycles.perform(
      outlineOf(column & ~(1 << Variant.Bit)),
      column >> Variant.Bit !== 0,
      refreshAt,
    );
    const lagAndGap = cycles.lag | (cycles.gap << Outcome.LagBits);
    return (lagAndGap << Outcome.LagShift) | this.rowOf(cycles) | clocks;
  }

  private rowOf(cycles: BusCycles): number {
    const known = this.rowsByKey.get(cycles.key);
    if (known !== undefined) return known;
    const row = this.states.length * Table.Columns;
    if (row === this.outcomes.length) {
      this.outcomes = doubled(this.outcomes).fill(Outcome.Unknown, row);
      this.refreshRuns = doubled(this.refreshRuns);
    }
    this.states.push(cycles);
    this.rowsByKey.set(cycles.key, row);
    return row;
  }
}

function doubled(table: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(table.length * 2);
  larger.set(table);
  return larger;
}
