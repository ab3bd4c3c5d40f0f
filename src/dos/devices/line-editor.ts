import { decodeCp437, encodeCp437 } from '../../bus/code-page.js';
import type { StateFields, Stateful } from '../../bus/state.js';
import { Ascii, columnAfter } from './ascii.js';

const enum ScanCode {
  F1 = 0x3b,
  F2 = 0x3c,
  F3 = 0x3d,
  F4 = 0x3e,
  F5 = 0x3f,
  F6 = 0x40,
  F7 = 0x41,
  Up = 0x48,
  Left = 0x4b,
  Right = 0x4d,
  Down = 0x50,
  Insert = 0x52,
  Delete = 0x53,
}

/** What the next byte means. */
const EXPECTATIONS = ['character', 'scan-code', 'copy-up-to', 'skip-up-to'] as const;
const CONTROL_TO_LETTER = 0x40;

export interface LineRequest {
  /** The most characters, without the CR. */
  readonly limit: number;
  /** The line that the function keys copy from. */
  readonly template: string;
  /** Earlier lines for the up and down arrows, oldest first. */
  readonly history?: readonly string[];
}

/** DOS's line editing. It is given a byte at a time, and answers with what to echo. */
export class LineEditor implements Stateful {
  active = false;
  private line = '';
  private template = '';
  private templateIndex = 0;
  private startColumn = 0;
  private inserting = false;
  /** How many lines back in the history the arrows have gone. */
  private recalled = 0;
  private expected: (typeof EXPECTATIONS)[number] = 'character';

  get text(): string {
    return this.line;
  }

  begin(template: string, column: number): void {
    this.active = true;
    this.startColumn = column;
    this.template = template;
    this.recalled = 0;
    this.startAgain();
  }

  abandon(): void {
    this.active = false;
  }

  /** Returns the echo. The editor stops being `active` when the line is complete. */
  feed(code: number, request: LineRequest): string {
    const { expected } = this;
    const character = decodeCp437([code]);
    this.expected = 'character';
    if (expected === 'scan-code') return this.functionKey(code, request);
    if (expected !== 'character') {
      const distance = this.template.indexOf(character, this.templateIndex + 1) - this.templateIndex;
      if (distance > 0 && expected === 'copy-up-to') return this.copy(distance, request);
      this.templateIndex += Math.max(0, distance);
      return '';
    }
    switch (code) {
      case Ascii.Null:
        this.expected = 'scan-code';
        return '';
      case Ascii.Return:
        this.active = false;
        return '\r';
      case Ascii.LineFeed:
        return '\r\n';
      case Ascii.Backspace:
      case Ascii.Delete:
        return this.backspace();
      case Ascii.Escape:
        return request.history ? this.replace('', request) : `\\${this.startAgain()}`;
      default:
        return this.type(character, request);
    }
  }

  sync(state: StateFields): void {
    this.active = state.flag('active', this.active);
    this.line = state.text('line', this.line);
    this.template = state.text('template', this.template);
    this.templateIndex = state.word('templateIndex', this.templateIndex);
    this.startColumn = state.byte('startColumn', this.startColumn);
    this.inserting = state.flag('inserting', this.inserting);
    this.recalled = state.word('recalled', this.recalled);
    this.expected = state.choice('expected', this.expected, EXPECTATIONS);
  }

  private functionKey(scanCode: number, request: LineRequest): string {
    switch (scanCode) {
      case ScanCode.F1:
      case ScanCode.Right:
        return this.copy(1, request);
      case ScanCode.F3:
        return this.copy(this.template.length, request);
      case ScanCode.F5:
        this.template = this.line;
        return `@${this.startAgain()}`;
      case ScanCode.F6:
        return this.type('\x1a', request);
      case ScanCode.F7:
        return this.type('\0', request);
      case ScanCode.Left:
        return this.backspace();
      case ScanCode.Up:
        return this.recall(1, request);
      case ScanCode.Down:
        return this.recall(-1, request);
      case ScanCode.F2:
        this.expected = 'copy-up-to';
        break;
      case ScanCode.F4:
        this.expected = 'skip-up-to';
        break;
      case ScanCode.Insert:
        this.inserting = !this.inserting;
        break;
      case ScanCode.Delete:
        this.stepTemplate();
        break;
    }
    return '';
  }

  private type(character: string, { limit }: LineRequest): string {
    if (this.line.length >= limit) return '\x07';
    this.line += character;
    if (!this.inserting) this.stepTemplate();
    return shown(character);
  }

  private stepTemplate(): void {
    if (this.templateIndex < this.template.length) this.templateIndex++;
  }

  private copy(count: number, { limit }: LineRequest): string {
    const room = Math.max(0, limit - this.line.length);
    const copied = this.template.slice(this.templateIndex, this.templateIndex + Math.min(count, room));
    this.inserting = false;
    this.line += copied;
    this.templateIndex += copied.length;
    return shown(copied);
  }

  private backspace(): string {
    if (!this.inserting && this.templateIndex > 0 && this.line.length <= this.template.length)
      this.templateIndex--;
    return this.cutTo(Math.max(0, this.line.length - 1));
  }

  private cutTo(length: number): string {
    const before = this.endColumn();
    this.line = this.line.slice(0, length);
    return '\b \b'.repeat(Math.max(0, before - this.endColumn()));
  }

  private endColumn(): number {
    return encodeCp437(shown(this.line)).reduce(columnAfter, this.startColumn);
  }

  private recall(step: number, request: LineRequest): string {
    const { history = [] } = request;
    const recalled = this.recalled + step;
    if (recalled < 0 || recalled > history.length) return '';
    this.recalled = recalled;
    this.template = history[history.length - recalled] ?? '';
    return this.replace(this.template, request);
  }

  private replace(text: string, request: LineRequest): string {
    const erasure = this.cutTo(0);
    this.templateIndex = 0;
    return erasure + this.copy(text.length, request);
  }

  /** Returns the echo that moves to the next row, under the start of the line. */
  private startAgain(): string {
    this.line = '';
    this.templateIndex = 0;
    this.inserting = false;
    this.expected = 'character';
    return `\r\n${' '.repeat(this.startColumn)}`;
  }
}

/** Control characters but the tab are echoed as ^A to ^_. */
function shown(text: string): string {
  return Array.from(text, (character) => {
    const code = character.charCodeAt(0);
    return code >= Ascii.Space || code === Ascii.Tab
      ? character
      : `^${String.fromCharCode(code + CONTROL_TO_LETTER)}`;
  }).join('');
}
