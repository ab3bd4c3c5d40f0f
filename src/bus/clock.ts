/** An exact frequency: `cycles` in every `seconds`. */
export interface Frequency {
  readonly cycles: number;
  readonly seconds: number;
}

/** The system board's 14.31818 MHz crystal: four times the NTSC colour carrier. */
export const CRYSTAL: Frequency = { cycles: 157_500_000, seconds: 11 };

/**
 * Starts a field whose value or products will pass 2^31. V8 holds -0 as a double; a field that had to become one
 * minutes into a run would throw away all the compiled code that touches its object.
 */
export const TIME_ZERO = -0;

export function hertz(cycles: number): Frequency {
  return { cycles, seconds: 1 };
}

export function divided(frequency: Frequency, divisor: number): Frequency {
  return { cycles: frequency.cycles, seconds: frequency.seconds * divisor };
}

export function inHertz(frequency: Frequency): number {
  return frequency.cycles / frequency.seconds;
}

/** Converts between CPU clocks and the ticks of another oscillator, with no drift. Both start at 0. */
export class ClockRatio {
  /** In lowest terms, the oscillator gives `ticks` in every `clocks`. */
  readonly ticks: number = TIME_ZERO;
  readonly clocks: number = TIME_ZERO;

  constructor(cpu: Frequency, oscillator: Frequency) {
    const ticks = oscillator.cycles * cpu.seconds;
    const clocks = cpu.cycles * oscillator.seconds;
    const common = greatestCommonDivisor(ticks, clocks);
    this.ticks = ticks / common;
    this.clocks = clocks / common;
  }

  /** Whole ticks that have passed at a CPU clock. Whole periods are split off to stay below 2^53. */
  ticksAt(clock: number): number {
    const periods = Math.floor(clock / this.clocks);
    return periods * this.ticks + Math.floor(((clock - periods * this.clocks) * this.ticks) / this.clocks);
  }

  /** The first CPU clock at which `tick` ticks have passed. */
  clockAt(tick: number): number {
    const periods = Math.floor(tick / this.ticks);
    return periods * this.clocks + Math.ceil(((tick - periods * this.ticks) * this.clocks) / this.ticks);
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** The guest's calendar, as milliseconds from 1970. It has no time zone: read it with the UTC methods. */
export type WallClock = () => number;
