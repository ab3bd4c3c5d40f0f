import { Bda, DATA_AREA } from '../bus/data-area.js';
import { linear } from '../bus/memory.js';
import type { WordRegisters } from '../bus/registers.js';
import type { Board } from './board.js';
import { copyRegisters, REGISTER_NAMES } from './register-names.js';

/** A waiting BIOS looks for a key after every timer tick, so a longer gap means that the wait ended. */
const LONGEST_GAP_SECONDS = 0.25;
/** Time for a timer handler to end the wait some other way. */
const BLOCKED_SECONDS = 10;
/** A program that polls may be waiting for the clock as well, so it gets longer. */
const POLLING_SECONDS = 60;
/** Interrupts leave their litter this far below the stack pointer. */
const STACK_LITTER_BYTES = 256;

interface Sample {
  readonly clock: number;
  readonly registers: WordRegisters;
  readonly ram: Uint8Array;
}

/** Judges, from the BIOS's keyboard calls, whether the guest can do nothing more without a key. It only watches. */
export class KeyWait {
  private lastCall = -Infinity;
  private since = 0;
  private blocking = false;
  private sample: Sample | undefined;
  private pollingInVain = false;

  constructor(private readonly board: Board) {}

  get endless(): boolean {
    if (this.secondsSince(this.lastCall) > LONGEST_GAP_SECONDS) return false;
    return this.blocking ? this.secondsSince(this.since) > BLOCKED_SECONDS : this.pollingInVain;
  }

  /** The BIOS was asked for a key and had none. */
  noteCall(blocking: boolean): void {
    if (blocking !== this.blocking || this.secondsSince(this.lastCall) > LONGEST_GAP_SECONDS) this.restart();
    this.blocking = blocking;
    this.lastCall = this.board.scheduler.now;
    if (!blocking && !this.pollingInVain && this.secondsSince(this.since) > BLOCKED_SECONDS) this.notePoll();
  }

  restart(): void {
    this.since = this.board.scheduler.now;
    this.sample = undefined;
    this.pollingInVain = false;
  }

  /** Polling is in vain when a minute of it has changed no register and no memory but the time of day. */
  private notePoll(): void {
    const { sample } = this;
    const { registers } = this.board.cpu;
    if (!sample) {
      this.sample = { clock: this.lastCall, registers: copyRegisters(registers), ram: this.steadyRam() };
      return;
    }
    const overdue = this.secondsSince(sample.clock) - POLLING_SECONDS;
    if (overdue < 0) return;
    const samePlace = REGISTER_NAMES.every((name) => registers[name] === sample.registers[name]);
    if (samePlace) this.pollingInVain = this.steadyRam().every((byte, i) => byte === sample.ram[i]);
    if (samePlace || overdue > 1) this.sample = undefined;
  }

  private steadyRam(): Uint8Array {
    const { memory, cpu } = this.board;
    const stack = linear(cpu.registers.ss, cpu.registers.sp);
    return memory.bytes
      .slice(0, memory.ramSize)
      .fill(0, Math.max(0, stack - STACK_LITTER_BYTES), stack)
      .fill(0, linear(DATA_AREA, Bda.MotorStatus), linear(DATA_AREA, Bda.MotorCount + 1))
      .fill(0, linear(DATA_AREA, Bda.TimerLow), linear(DATA_AREA, Bda.TimerOfl + 1));
  }

  private secondsSince(clock: number): number {
    return this.board.scheduler.secondsIn(this.board.scheduler.now - clock);
  }
}
