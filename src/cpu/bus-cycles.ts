import type { StateFields, Stateful } from '../bus/state.js';

const enum TState {
  Idle,
  T1,
  T2,
  T3,
  T4,
}

/** Documented: the 8086 fetches a word when two of its six bytes are free, the 8088 a byte into four. */
export const enum Queue {
  Longest = 6,
  Of8088 = 4,
}

/** Measured: the clocks from a request for the bus to its T1, spent on forming the address. */
const ADDRESS_CLOCKS = 3;
/** Measured: a transfer that displaces a fetch already decided on starts this long after the fetch would. */
const ABORT_CLOCKS = 2;
/** Measured: this length for a refresh gives the real times of timed loops (see docs/cpu.md). */
const REFRESH_CLOCKS = 6;

/**
 * The rules by which the prefetcher and the execution unit share the bus. They are stated a clock at a
 * time, but an instruction does not run them: `BusTiming` remembers each outcome.
 *
 * Sources: Intel's 8086 Family User's Manual, chapter 4, and bus traces of a P80C86A-2.
 */
export class BusCycles implements Stateful {
  /** Bytes in the queue. */
  queued = 0;
  /** Bytes that the present bus cycle will add to it. */
  arriving = 0;
  /** The state of the clock that is about to run. */
  private tState = TState.Idle;
  /** Clocks until a fetch that has been decided on reaches T1; 0 if there is none. */
  private fetchIn = 0;
  private suspended = false;
  /** The next fetch is from an odd address, and so brings one byte. */
  private odd = false;
  /** Clocks for which refresh still has the bus. */
  private refreshing = 0;
  /** Clocks run since `perform` began. */
  private clocks = 0;
  private refreshAt = -1;
  /** When the last transfer, and the one before it, were in their final T3; -1 if there was none. */
  private dataClock = -1;
  private earlierDataClock = -1;
  private readonly capacity: number;
  private readonly width: number;

  constructor(readonly narrow: boolean) {
    this.capacity = narrow ? Queue.Of8088 : Queue.Longest;
    this.width = narrow ? 1 : 2;
  }

  /** A number that differs for each state. */
  get key(): number {
    const { queued, arriving, tState, fetchIn, refreshing } = this;
    const switches = Number(this.suspended) | (Number(this.odd) << 1);
    return queued | (arriving << 3) | (tState << 5) | (fetchIn << 8) | (switches << 10) | (refreshing << 12);
  }

  /** The clocks that the last step took after the T3 in which its transfer ended. */
  get lag(): number {
    return this.dataClock < 0 ? 0 : this.clocks - this.dataClock;
  }

  /** The clocks between the last step's two transfers. */
  get gap(): number {
    return this.earlierDataClock < 0 ? 0 : this.dataClock - this.earlierDataClock;
  }

  clone(): BusCycles {
    return Object.assign(new BusCycles(this.narrow), this);
  }

  /** Follows a step's outline, and returns the clocks taken. A refresh may fall due `refreshAt` clocks in. */
  perform(outline: string, variant: boolean, refreshAt = -1): number {
    this.clocks = 0;
    this.dataClock = this.earlierDataClock = -1;
    this.refreshAt = refreshAt;
    for (const request of outline) {
      if (request === 'q' || (request === 'i' && variant)) this.takeByte();
      else if (request === 'r') this.transfer(variant, TState.T4);
      else if (request === 'w') this.transfer(variant, TState.T3);
      else if (request === 's') this.suspend();
      else if (request === 'f') this.flush(variant);
      else if (request === 'a') this.awaitByte();
      else this.tick();
    }
    return this.clocks;
  }

  sync(state: StateFields): void {
    this.queued = state.integer('queued', this.queued, 0, this.capacity);
    const free = Math.min(this.width, this.capacity - this.queued);
    this.tState = state.integer('tState', this.tState, TState.Idle, TState.T4);
    this.arriving = state.integer('arriving', this.arriving, 0, this.tState === TState.Idle ? 0 : free);
    this.fetchIn = state.integer('fetchIn', this.fetchIn, 0, this.hasRoom() ? ADDRESS_CLOCKS : 0);
    this.suspended = state.flag('suspended', this.suspended);
    this.odd = state.flag('odd', this.odd);
    this.refreshing = state.integer('refreshing', this.refreshing, 0, REFRESH_CLOCKS);
  }

  private awaitByte(): void {
    this.suspended = false;
    while (this.queued === 0) this.tick();
  }

  private takeByte(): void {
    this.awaitByte();
    this.queued--;
    this.tick();
  }

  private suspend(): void {
    this.suspended = true;
    this.fetchIn = 0;
    if (this.arriving > 0) while (this.tState !== TState.T4) this.tick();
  }

  private flush(odd: boolean): void {
    this.queued = this.arriving = 0;
    this.suspended = false;
    this.odd = odd && !this.narrow;
    this.fetchIn = ADDRESS_CLOCKS;
  }

  /** The two cycles of a split word follow each other with no fetch between. */
  private transfer(split: boolean, until: TState): void {
    const { suspended } = this;
    // Measured: a request made in T3 is not seen until T4.
    let delay = ADDRESS_CLOCKS + (this.tState === TState.T3 ? 1 : 0);
    if (this.fetchIn > 0) delay = this.fetchIn + ABORT_CLOCKS;
    this.suspended = true;
    this.fetchIn = 0;
    for (; delay > 0 || this.tState !== TState.Idle; delay--) this.tick();
    if (split) this.runCycle(TState.Idle);
    this.suspended = suspended;
    this.runCycle(until);
    this.earlierDataClock = this.dataClock;
    this.dataClock = this.clocks - (until - TState.T3);
  }

  private runCycle(until: TState): void {
    this.tState = TState.T1;
    do this.tick();
    while (this.tState !== until);
  }

  private hasRoom(): boolean {
    return this.queued + this.arriving + this.width <= this.capacity;
  }

  private tick(): void {
    const { tState } = this;
    if (this.clocks++ === this.refreshAt) this.refreshing = REFRESH_CLOCKS;
    // Refresh takes the bus between two cycles. A cycle that begins meanwhile waits in T2.
    if (this.refreshing > 0 && tState <= TState.T2) {
      this.refreshing--;
      if (tState === TState.T2) return;
    }
    const deciding = tState === TState.Idle || tState === TState.T2;
    if (deciding && this.fetchIn === 0 && !this.suspended && this.hasRoom()) this.fetchIn = ADDRESS_CLOCKS;

    if (tState === TState.T4) {
      this.queued += this.arriving;
      this.arriving = 0;
      this.tState = TState.Idle;
    } else if (tState !== TState.Idle) this.tState++;

    if (this.fetchIn > 0 && --this.fetchIn === 0 && this.tState === TState.Idle) {
      this.tState = TState.T1;
      this.arriving = this.odd ? 1 : this.width;
      this.odd = false;
    }
  }
}
