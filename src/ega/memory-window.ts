/**
 * The processor's way into display memory: the address decoder, and each byte's passage through the graphics
 * controller and the map mask. Sources: IBM's manual, page 53, and its logic diagrams for chaining.
 * Guessed: memory still answers while the sequencer is reset or has no clock.
 */
import type { MemoryDevice } from '../bus/memory.js';
import { OPEN_BUS } from '../bus/ports.js';
import type { Scheduler } from '../bus/scheduler.js';
import type { Chips } from './chips.js';
import { BANK_SIZE, type DisplayMemory } from './display-memory.js';
import { Misc } from './external.js';
import type { GraphicsController } from './graphics.js';
import { Planes } from './planes.js';
import type { Screen } from './screen.js';
import type { Sequencer } from './sequencer.js';
import { WaitStates } from './wait-states.js';

/** By the Memory Map field of the graphics controller's Miscellaneous register. */
export const WINDOWS = [
  { base: 0xa0000, size: 0x20000 },
  { base: 0xa0000, size: 0x10000 },
  { base: 0xb0000, size: 0x8000 },
  { base: 0xb8000, size: 0x8000 },
] as const;

export class MemoryWindow implements MemoryDevice {
  /** CPU addresses from `base` up to `end` answer: none while RAM is disabled. */
  private base = 0;
  private end = 0;
  /** A plane address is these bits of the CPU's, and in bit 0 either a higher one of them or the page. */
  private addressBits = 0;
  private chainShift = 0;
  private chainMask = 0;
  private page = 0;

  private readonly waitStates: WaitStates;
  private readonly words: Int32Array;
  private readonly memory: DisplayMemory;
  private readonly graphics: GraphicsController;
  private readonly sequencer: Sequencer;

  constructor(
    private readonly chips: Chips,
    private readonly screen: Screen,
    scheduler: Scheduler,
  ) {
    this.waitStates = new WaitStates(scheduler);
    this.memory = chips.memory;
    this.words = chips.memory.words;
    this.graphics = chips.graphics;
    this.sequencer = chips.sequencer;
  }

  /** Follows a change to the registers that place the window or time its cycles. */
  configure(): void {
    const { external, clock } = this.chips;
    const { base, size } = WINDOWS[this.graphics.memoryMap];
    this.base = base;
    this.end = external.misc & Misc.EnableRam ? base + size : base;

    const wide = this.graphics.memoryMap === 0;
    const expanded = this.memory.planeSize > BANK_SIZE;
    const replacesBit0 = this.graphics.chained && (expanded || !wide);
    const paged = replacesBit0 && expanded && !wide;
    this.addressBits = (size - 1) & this.sequencer.addressMask & (replacesBit0 ? ~1 : ~0);
    this.chainShift = wide ? 16 : 14;
    this.chainMask = replacesBit0 && !paged ? 1 : 0;
    // The manual has the page bit backwards: every BIOS mode sets it, and gets the low page.
    this.page = paged && !(external.misc & Misc.PageBit) ? 1 : 0;
    this.waitStates.configure(clock.hertz, this.sequencer.lowBandwidth);
  }

  awaitCycle(address: number): void {
    if (this.answers(address)) this.waitStates.spend();
  }

  read(address: number): number {
    if (!this.answers(address)) return OPEN_BUS;
    const planes = this.words[this.planeAddress(address)];
    this.graphics.latches = planes;
    return this.graphics.readData(planes, address);
  }

  peek(address: number): number {
    if (!this.answers(address)) return OPEN_BUS;
    return this.graphics.readData(this.words[this.planeAddress(address)], address);
  }

  write(address: number, value: number): void {
    if (!this.answers(address)) return;
    const target = this.planeAddress(address);
    this.screen.beforeWrite(target);
    this.memory.write(target, this.graphics.writeData(value), this.planesWritten(address));
  }

  copy(to: number, from: number, count: number): boolean {
    this.screen.beforeChange();
    while (count > 0) {
      const length = Math.min(count, leftInBank(to), leftInBank(from));
      // The last byte goes the long way, which leaves the latches as they should be.
      const done = this.isPlain(to) && this.isPlain(from) ? this.copyQuickly(to, from, length - 1) : 0;
      for (let i = done; i < length; i++) this.write(to + i, this.read(from + i));
      to += length;
      from += length;
      count -= length;
    }
    return true;
  }

  fill(to: number, count: number, word: number): boolean {
    this.screen.beforeChange();
    const byteAt = (i: number): number => (i & 1 ? word >> 8 : word) & 0xff;
    for (let i = 0; i < count;) {
      const length = Math.min(count - i, leftInBank(to + i));
      if (this.isPlain(to + i)) this.fillQuickly(to + i, length, byteAt(i), byteAt(i + 1));
      else for (let j = i; j < i + length; j++) this.write(to + j, byteAt(j));
      i += length;
    }
    return true;
  }

  private answers(address: number): boolean {
    return address >= this.base && address < this.end;
  }

  private planeAddress(address: number): number {
    return (address & this.addressBits) | ((address >> this.chainShift) & this.chainMask) | this.page;
  }

  private planesWritten(address: number): number {
    return (address & 1 ? this.sequencer.oddPlanes : this.sequencer.evenPlanes) & this.graphics.drivenPlanes;
  }

  /** Whether the 16K around a CPU address reach memory that holds what is written. */
  private isPlain(address: number): boolean {
    return this.answers(address) && this.planeAddress(address) < this.memory.soundLimit;
  }

  /** Copies up to `count` bytes within a bank if whole words can move at once. Returns how many it did. */
  private copyQuickly(to: number, from: number, count: number): number {
    const { graphics, words } = this;
    const target = this.planeAddress(to);
    const source = this.planeAddress(from);
    const even = this.planesWritten(0);
    const odd = this.planesWritten(1);
    const overtakes = target > source && target - source <= count;
    if (overtakes) return 0;

    if (this.addressBits & 1) {
      if (!graphics.writesLatches || (even & odd) !== Planes.All) return 0;
      words.copyWithin(target, source, source + count);
      return count;
    }

    // Chained, an even and an odd byte share a plane address. A text cell moves as it would by the latches.
    const planes = even | odd;
    const movesCells = graphics.writesUnchanged && graphics.readsLowPair && even === 0x00ff && odd === 0xff00;
    if ((to | from) & 1 || !(graphics.writesLatches || movesCells)) return 0;
    const paired = count & ~1;
    for (let i = 0; i < paired; i += 2) {
      words[target + i] = (words[target + i] & ~planes) | (words[source + i] & planes);
    }
    return paired;
  }

  /** Writes leave the latches alone, so each of the two bytes gives the same data throughout. */
  private fillQuickly(to: number, count: number, first: number, second: number): void {
    const { graphics, words } = this;
    const solid = first === second && (this.planesWritten(0) & this.planesWritten(1)) === Planes.All;
    if (solid && this.addressBits & 1) {
      words.fill(graphics.writeData(first), this.planeAddress(to), this.planeAddress(to) + count);
      return;
    }
    // Even addresses go first: chained, an odd byte may land on the even one before it.
    for (let parity = 0; parity < 2; parity++) {
      const skip = (to ^ parity) & 1;
      const planes = this.planesWritten(parity);
      const data = graphics.writeData(skip ? second : first) & planes;
      const start = this.planeAddress(to + skip);
      for (let i = start, end = start + count - skip; i < end; i += 2) words[i] = (words[i] & ~planes) | data;
    }
  }
}

function leftInBank(address: number): number {
  return BANK_SIZE - (address & (BANK_SIZE - 1));
}
