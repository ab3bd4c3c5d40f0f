/**
 * The CRT controller's counters and the flip-flops that its comparators drive. Every comparison is for
 * equality, so a counter that a write has left beyond its total runs on until it overflows.
 *
 * Nothing ticks a beam. It is moved on to the present before a register that it depends on changes, so it
 * only ever crosses time in which the registers stood still. Copies of it draw the picture and look ahead.
 */
import { TIME_ZERO } from '../bus/clock.js';
import type { StateFields, Stateful } from '../bus/state.js';
import type { AttributeController } from './attributes.js';
import type { Chips } from './chips.js';
import { interruptCount, SPLIT_REPEATS_FIRST_LINE } from './choices.js';
import { type Crtc, EndBits } from './crtc.js';
import type { DotClock } from './dot-clock.js';

const MOST_COLUMNS = 0x101;
const MOST_COUNTS = 0x200;
const MOST_LINES = 2 * (MOST_COUNTS + 1);
const ROW_SCAN_MASK = 0x1f;

/** The blink counter counts vertical retraces. Each of these bits is 1 while its subject is off. */
export const enum Blink {
  Cursor = 0x08,
  Characters = 0x10,
  CounterMask = 0x1f,
}

export class Beam implements Stateful {
  /** The tick at which the present character began. */
  tick: number = TIME_ZERO;
  column = 0;
  /** Scan lines since the top of the display, and how many times the beam has been there. */
  line = 0;
  frame = 0;
  verticalCount = 0;
  rowScan = 0;
  /** The address counter at the start of this line. */
  rowAddress = 0;
  blinkCount = 0;
  /** Horizontal Pel Panning as it was when this line began. */
  panning = 0;

  horizontalDisplay = false;
  horizontalBlank = false;
  verticalDisplay = false;
  verticalBlank = false;
  verticalSync = false;
  cursorRow = false;
  interruptPending = false;

  private latchedStartAddress = 0;
  /** The divider before the vertical counter has let one line of two go by. */
  private secondLine = false;
  private repeatingLine = false;

  private readonly crtc: Crtc;
  private readonly clock: DotClock;
  private readonly attributes: AttributeController;

  constructor(chips: Chips) {
    this.crtc = chips.crtc;
    this.clock = chips.clock;
    this.attributes = chips.attributes;
  }

  get displayEnable(): boolean {
    return this.horizontalDisplay && this.verticalDisplay;
  }

  get blanked(): boolean {
    return this.horizontalBlank || this.verticalBlank;
  }

  /** Characters in this line. */
  get lineLength(): number {
    return this.column < this.crtc.columns ? this.crtc.columns : MOST_COLUMNS;
  }

  /** A small integer, unlike the tick at which the line ends, which V8 would box. */
  get ticksLeftInLine(): number {
    return (this.lineLength - this.column) * this.clock.ticksPerCharacter;
  }

  /** The next column at which display enable or blanking may change, or else the line's length. */
  get nextEdge(): number {
    const { column, crtc } = this;
    let edge = this.lineLength;
    const display = column < crtc.displayStart ? crtc.displayStart : crtc.displayEnd;
    if (display > column && display < edge) edge = display;
    const blank = this.horizontalBlank ? this.blankEndAfter(column) : crtc.horizontalBlankStart;
    return blank > column && blank < edge ? blank : edge;
  }

  /** The address counter at a column of this line. */
  addressAt(column: number): number {
    return (this.rowAddress + (column >> this.crtc.countShift)) & 0xffff;
  }

  /** Moves to the character that `tick` falls in. */
  advanceTo(tick: number): void {
    const { ticksPerCharacter } = this.clock;
    if (ticksPerCharacter === 0 || tick - this.tick < ticksPerCharacter) return;
    if (tick - this.tick >= this.ticksLeftInLine) this.crossLines(tick);
    this.advanceToColumn(this.column + (((tick - this.tick) / ticksPerCharacter) | 0));
  }

  /** Moves along this line. Its length stands for the start of the next. */
  advanceToColumn(column: number): void {
    const length = this.lineLength;
    this.tick += (column - this.column) * this.clock.ticksPerCharacter;
    this.compareColumns(this.column, Math.min(column, length - 1));
    if (column >= length) this.beginLine();
  }

  /** Moves to the start of the next line at which a vertical comparator makes `found` true. False if none would. */
  seek(found: (beam: Beam) => boolean, stride = MOST_LINES): boolean {
    // After the rest of this frame and two whole ones, nothing new can happen.
    const lastFrame = this.frame + 2;
    while (this.clock.running && this.frame <= lastFrame) {
      this.passLines(stride);
      if (found(this)) return true;
    }
    return false;
  }

  seekLine(line: number): boolean {
    return this.seek((beam) => beam.line === line, 1);
  }

  /** Applies the register bits that hold a flip-flop clear for as long as they are 0. */
  obeyClears(): void {
    if (this.crtc.interruptHeldClear) this.interruptPending = false;
    if (!this.crtc.retraceEnabled) this.verticalSync = false;
  }

  copyFrom(other: Beam): this {
    return Object.assign(this, other);
  }

  /** Whether the same registers and memory would give the same picture from both beams. */
  drawsLike(other: Beam): boolean {
    return (
      ((this.blinkCount ^ other.blinkCount) & (Blink.Cursor | Blink.Characters)) === 0 &&
      this.column === other.column &&
      this.line === other.line &&
      this.verticalCount === other.verticalCount &&
      this.rowScan === other.rowScan &&
      this.rowAddress === other.rowAddress &&
      this.panning === other.panning &&
      this.horizontalBlank === other.horizontalBlank &&
      this.verticalDisplay === other.verticalDisplay &&
      this.verticalBlank === other.verticalBlank &&
      this.cursorRow === other.cursorRow &&
      this.latchedStartAddress === other.latchedStartAddress &&
      this.repeatingLine === other.repeatingLine
    );
  }

  sync(state: StateFields): void {
    this.tick = state.integer('tick', this.tick);
    this.column = state.integer('column', this.column, 0, MOST_COLUMNS - 1);
    this.line = state.integer('line', this.line, 0, MOST_LINES);
    this.frame = state.integer('frame', this.frame, 0, 2 ** 52);
    this.verticalCount = state.integer('verticalCount', this.verticalCount, 0, MOST_COUNTS);
    this.rowScan = state.integer('rowScan', this.rowScan, 0, ROW_SCAN_MASK);
    this.rowAddress = state.word('rowAddress', this.rowAddress);
    this.latchedStartAddress = state.word('latchedStartAddress', this.latchedStartAddress);
    this.blinkCount = state.integer('blinkCount', this.blinkCount, 0, Blink.CounterMask);
    this.panning = state.integer('panning', this.panning, 0, 0x0f);
    this.horizontalDisplay = state.flag('horizontalDisplay', this.horizontalDisplay);
    this.horizontalBlank = state.flag('horizontalBlank', this.horizontalBlank);
    this.verticalDisplay = state.flag('verticalDisplay', this.verticalDisplay);
    this.verticalBlank = state.flag('verticalBlank', this.verticalBlank);
    this.verticalSync = state.flag('verticalSync', this.verticalSync);
    this.cursorRow = state.flag('cursorRow', this.cursorRow);
    this.interruptPending = state.flag('interruptPending', this.interruptPending);
    this.secondLine = state.flag('secondLine', this.secondLine);
    this.repeatingLine = state.flag('repeatingLine', this.repeatingLine);
  }

  /** Moves to the start of the line that `tick` falls in. */
  private crossLines(tick: number): void {
    const firstFrame = this.frame;
    const lineTicks = this.crtc.columns * this.clock.ticksPerCharacter;
    let blinkAtTop = 0;
    do {
      this.passLines(Math.min((tick - this.tick) / lineTicks, MOST_LINES) | 0);
      if (this.line !== 0) continue;
      // One whole frame settles the flip-flops, so the second is the pattern for all that follow.
      if (this.frame === firstFrame + 3) this.repeatFrames(tick, this.blinkCount !== blinkAtTop);
      blinkAtTop = this.blinkCount;
    } while (tick - this.tick >= this.ticksLeftInLine);
  }

  /** Moves to the start of the next line, or on by up to `most` in which no vertical comparator acts. */
  private passLines(most: number): void {
    const { crtc } = this;
    const rowLines = crtc.maximumRowScan + 1;
    const lines = most < 2 * rowLines ? 0 : Math.min(most, this.plainLines());
    if (lines < 2 * rowLines) return this.advanceToColumn(this.lineLength);
    // One such character row leaves the flip-flops as any number of them would, so only the last is walked.
    const rows = ((lines / rowLines) | 0) - 1;
    this.tick += rows * rowLines * crtc.columns * this.clock.ticksPerCharacter;
    this.line += rows * rowLines;
    this.verticalCount += rows * rowLines;
    this.rowAddress = (this.rowAddress + rows * crtc.pitch) & 0xffff;
    for (let line = 0; line < rowLines; line++) this.advanceToColumn(crtc.columns);
  }

  /** How many lines from here do nothing but count. It may say too few. */
  private plainLines(): number {
    const { crtc, verticalCount: count } = this;
    if (this.column !== 0 || this.verticalBlank || this.verticalSync || this.repeatingLine) return 0;
    if (crtc.linesPerCount !== 1 || this.secondLine || this.rowScan > crtc.maximumRowScan) return 0;
    return Math.min(
      countsTo(crtc.lastDisplayedCount, count),
      countsTo(interruptCount(crtc), count),
      countsTo(crtc.lineCompare, count),
      countsTo(crtc.verticalBlankStart - 1, count),
      countsTo(crtc.verticalSyncStart - 1, count),
      countsTo(crtc.counts - 1, count),
      MOST_COUNTS - 1 - count,
    );
  }

  private repeatFrames(tick: number, retraces: boolean): void {
    const frameTicks = this.crtc.lines * this.crtc.columns * this.clock.ticksPerCharacter;
    const frames = Math.floor((tick - this.tick) / frameTicks);
    this.tick += frames * frameTicks;
    this.frame += frames;
    if (retraces) this.blinkCount = (this.blinkCount + frames) & Blink.CounterMask;
  }

  /** Does what the horizontal comparators do as the counter passes from one column to a later one. */
  private compareColumns(from: number, to: number): void {
    const { displayStart, displayEnd, horizontalBlankStart } = this.crtc;
    if (from < displayEnd && displayEnd <= to) this.horizontalDisplay = false;
    else if (from < displayStart && displayStart <= to) this.horizontalDisplay = true;

    if (from < horizontalBlankStart && horizontalBlankStart <= to) {
      this.horizontalBlank = this.blankEndAfter(horizontalBlankStart) > to;
    } else if (this.blankEndAfter(from) <= to) this.horizontalBlank = false;
    this.column = to;
  }

  private blankEndAfter(column: number): number {
    return column + 1 + ((this.crtc.horizontalBlankEnd - column - 1) & EndBits.Blank);
  }

  private beginLine(): void {
    const { crtc } = this;
    if (crtc.cursorIsOneRow && this.rowScan === crtc.cursorStart) this.cursorRow = false;
    this.line++;
    this.nextRowScan();
    this.secondLine = crtc.linesPerCount === 2 && !this.secondLine;
    if (!this.secondLine) this.nextVerticalCount();

    // Guessed: the cursor flip-flop rests outside the display, so the top row's cursor is like any other.
    if (this.verticalDisplay) {
      if (this.rowScan === crtc.cursorStart) this.cursorRow = true;
      else if (this.rowScan === crtc.cursorEnd) this.cursorRow = false;
    }
    this.panning = this.attributes.panning;
    this.horizontalDisplay = false;
    this.compareColumns(-1, 0);
  }

  private nextRowScan(): void {
    if (this.repeatingLine) this.repeatingLine = false;
    else if (this.rowScan !== this.crtc.maximumRowScan) this.rowScan = (this.rowScan + 1) & ROW_SCAN_MASK;
    else {
      this.rowScan = 0;
      this.rowAddress = (this.rowAddress + this.crtc.pitch) & 0xffff;
    }
  }

  private nextVerticalCount(): void {
    const { crtc, verticalCount: ended } = this;
    if (ended === crtc.lastDisplayedCount) this.verticalDisplay = false;
    if (crtc.interruptCanSet && ended === interruptCount(crtc)) this.interruptPending = true;
    if (ended === crtc.lineCompare) {
      this.rowAddress = this.rowScan = 0;
      this.repeatingLine = SPLIT_REPEATS_FIRST_LINE;
    }

    const overflows = ended >= crtc.counts && ended + 1 >= MOST_COUNTS;
    if (ended + 1 === crtc.counts || overflows) this.beginFrame();
    else this.verticalCount++;

    // A start wins over an end, so equal low bits give a pulse of full length.
    const count = this.verticalCount;
    if (count === crtc.verticalBlankStart) this.verticalBlank = true;
    else if ((count & EndBits.Blank) === crtc.verticalBlankEnd) this.verticalBlank = false;
    if (count === crtc.verticalSyncStart) this.beginVerticalSync();
    else if ((count & EndBits.VerticalSync) === crtc.verticalSyncEnd) this.verticalSync = false;
  }

  private beginFrame(): void {
    this.frame++;
    this.line = this.verticalCount = 0;
    this.verticalDisplay = true;
    this.rowAddress = this.latchedStartAddress;
    this.rowScan = this.crtc.presetRowScan;
    this.repeatingLine = false;
  }

  private beginVerticalSync(): void {
    if (this.verticalSync) return;
    this.verticalSync = true;
    this.latchedStartAddress = this.crtc.startAddress;
    this.blinkCount = (this.blinkCount + 1) & Blink.CounterMask;
  }
}

function countsTo(event: number, count: number): number {
  return event < count ? MOST_COUNTS : event - count;
}
