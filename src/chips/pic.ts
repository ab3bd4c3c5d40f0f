// Intel 8259A programmable interrupt controller, alone in 8086 mode, from Intel's data sheet.
// Left out: cascading and the 8080's CALL sequence, for which the XT has no wiring.
import type { Line } from '../bus/line.js';
import type { PortDevice } from '../bus/ports.js';
import type { Scheduler, Timer } from '../bus/scheduler.js';
import type { StateFields, Stateful } from '../bus/state.js';

/** The change of a request line that could move INTR. */
export type WatchedEdge = 'rise' | 'fall' | 'none';

/** The source of IR0. It may leave its line stale, except for the edge that is being watched. */
export interface LazyRequest {
  catchUp(): void;
  watch(edge: WatchedEdge): void;
}

const enum Icw1 {
  NeedsIcw4 = 0x01,
  Single = 0x02,
  LevelTriggered = 0x08,
  Select = 0x10,
}

const enum Ocw2 {
  Level = 0x07,
  EndOfInterrupt = 0x20,
  Specific = 0x40,
  Rotate = 0x80,
}

const enum Ocw3 {
  ReadInService = 0x01,
  SetRead = 0x02,
  Poll = 0x04,
  Select = 0x08,
  SpecialMask = 0x20,
  SetSpecialMask = 0x40,
}

const ICW2_VECTOR = 0xf8;
const ICW4_AUTO_EOI = 0x02;
const POLL_INTERRUPT = 0x80;
/** What INTA yields when the request has gone away. */
const DEFAULT_LEVEL = 7;
const NO_LEVEL = -1;
/**
 * INT rises too late after a write for the CPU to see it at the end of that OUT. The XT's self test depends
 * on this when it opens the mask with the timer running. The figure is a guess.
 */
const WRITE_TO_INT_CLOCKS = 4;
const DATA_WORDS = ['ocw1', 'icw2', 'icw3', 'icw4'] as const;

export class Pic implements PortDevice, Stateful {
  private lines = 0;
  private request = 0;
  private inService = 0;
  /** The chip has no reset pin; it is taken to wake with all levels masked. */
  private mask = 0xff;
  private icw1 = 0;
  private vectorBase = 0;
  private nextWord: (typeof DATA_WORDS)[number] = 'ocw1';
  private lowestPriority = 7;
  private autoEoi = false;
  private rotateOnAutoEoi = false;
  private specialMask = false;
  private readInService = false;
  private polling = false;
  private readonly settling: Timer;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly intr: Line,
    private readonly ir0: LazyRequest,
  ) {
    this.settling = scheduler.timer(() => this.driveIntr());
  }

  input(level: number): Line {
    return { set: (high) => this.setLine(1 << level, high) };
  }

  /** The two INTA cycles: returns the interrupt's type. */
  acknowledge(): number {
    this.ir0.catchUp();
    const level = this.grant();
    if (level !== NO_LEVEL && this.autoEoi) this.endOfInterrupt(level, this.rotateOnAutoEoi);
    this.update();
    return this.vectorBase | (level === NO_LEVEL ? DEFAULT_LEVEL : level);
  }

  readPort(port: number): number {
    this.ir0.catchUp();
    if (this.polling) return this.poll();
    if (port & 1) return this.mask;
    return this.readInService ? this.inService : this.request;
  }

  writePort(port: number, value: number): void {
    this.ir0.catchUp();
    const wasQuiet = this.nextLevel() === NO_LEVEL;
    if (port & 1) this.writeData(value);
    else if (value & Icw1.Select) this.initialize(value);
    else if (value & Ocw3.Select) this.writeOcw3(value);
    else this.writeOcw2(value);
    if (wasQuiet && this.nextLevel() !== NO_LEVEL)
      this.settling.set(this.scheduler.now + WRITE_TO_INT_CLOCKS);
    this.update();
  }

  sync(state: StateFields): void {
    this.lines = state.byte('lines', this.lines);
    this.request = state.byte('request', this.request);
    this.inService = state.byte('inService', this.inService);
    this.mask = state.byte('mask', this.mask);
    this.icw1 = state.byte('icw1', this.icw1);
    this.vectorBase = state.byte('vectorBase', this.vectorBase) & ICW2_VECTOR;
    this.nextWord = state.choice('nextWord', this.nextWord, DATA_WORDS);
    this.lowestPriority = state.integer('lowestPriority', this.lowestPriority, 0, 7);
    this.autoEoi = state.flag('autoEoi', this.autoEoi);
    this.rotateOnAutoEoi = state.flag('rotateOnAutoEoi', this.rotateOnAutoEoi);
    this.specialMask = state.flag('specialMask', this.specialMask);
    this.readInService = state.flag('readInService', this.readInService);
    this.polling = state.flag('polling', this.polling);
    state.part('settling', this.settling);
    if (state.loading) this.driveIntr();
  }

  /** Documented: even when edge triggered, a request lasts only while its line stays high. */
  private setLine(bit: number, high: boolean): void {
    if (high === ((this.lines & bit) !== 0)) return;
    this.lines ^= bit;
    this.request = high ? this.request | bit : this.request & ~bit;
    this.update();
  }

  private initialize(icw1: number): void {
    this.icw1 = icw1;
    this.nextWord = 'icw2';
    this.request = icw1 & Icw1.LevelTriggered ? this.lines : 0;
    this.mask = this.inService = 0;
    this.lowestPriority = 7;
    this.autoEoi = this.rotateOnAutoEoi = this.specialMask = this.readInService = this.polling = false;
  }

  private writeData(value: number): void {
    const afterIcw3 = this.icw1 & Icw1.NeedsIcw4 ? 'icw4' : 'ocw1';
    switch (this.nextWord) {
      case 'icw2':
        this.vectorBase = value & ICW2_VECTOR;
        this.nextWord = this.icw1 & Icw1.Single ? afterIcw3 : 'icw3';
        break;
      case 'icw3':
        this.nextWord = afterIcw3;
        break;
      case 'icw4':
        this.autoEoi = (value & ICW4_AUTO_EOI) !== 0;
        this.nextWord = 'ocw1';
        break;
      case 'ocw1':
        this.mask = value;
    }
  }

  private writeOcw2(value: number): void {
    const rotate = (value & Ocw2.Rotate) !== 0;
    if (value & Ocw2.EndOfInterrupt) {
      const level = value & Ocw2.Specific ? value & Ocw2.Level : this.highest(this.blockingLevels());
      if (level !== NO_LEVEL) this.endOfInterrupt(level, rotate);
    } else if (!(value & Ocw2.Specific)) this.rotateOnAutoEoi = rotate;
    else if (rotate) this.lowestPriority = value & Ocw2.Level;
  }

  private writeOcw3(value: number): void {
    this.polling = (value & Ocw3.Poll) !== 0;
    if (value & Ocw3.SetRead) this.readInService = (value & Ocw3.ReadInService) !== 0;
    if (value & Ocw3.SetSpecialMask) this.specialMask = (value & Ocw3.SpecialMask) !== 0;
  }

  private poll(): number {
    this.polling = false;
    const level = this.grant();
    this.update();
    return level === NO_LEVEL ? DEFAULT_LEVEL : POLL_INTERRUPT | level;
  }

  private grant(): number {
    const level = this.nextLevel();
    if (level === NO_LEVEL) return level;
    this.inService |= 1 << level;
    if (!(this.icw1 & Icw1.LevelTriggered)) this.request &= ~(1 << level);
    return level;
  }

  private endOfInterrupt(level: number, rotate: boolean): void {
    this.inService &= ~(1 << level);
    if (rotate) this.lowestPriority = level;
  }

  /** The levels in service that hold off themselves and all below. */
  private blockingLevels(): number {
    return this.specialMask ? this.inService & ~this.mask : this.inService;
  }

  private nextLevel(): number {
    const blocking = this.blockingLevels();
    const level = this.highest((this.request & ~this.mask) | blocking);
    return level === NO_LEVEL || blocking & (1 << level) ? NO_LEVEL : level;
  }

  private highest(levels: number): number {
    if (levels === 0) return NO_LEVEL;
    let level = (this.lowestPriority + 1) & 7;
    while (!(levels & (1 << level))) level = (level + 1) & 7;
    return level;
  }

  private driveIntr(): void {
    this.intr.set(!this.settling.pending && this.nextLevel() !== NO_LEVEL);
  }

  private update(): void {
    this.driveIntr();
    if ((this.mask | this.inService) & 1) this.ir0.watch('none');
    else this.ir0.watch(this.request & 1 ? 'fall' : 'rise');
  }
}
