import type { Guest } from '../../bus/guest.js';
import type { StateFields, Stateful } from '../../bus/state.js';
import { MouseEvent } from './state.js';

export const MOUSE_IRQ = 4;

const enum Port {
  PicCommand = 0x20,
  PicMask = 0x21,
  Data = 0x3f8,
  InterruptEnable = 0x3f9,
  LineControl = 0x3fb,
  ModemControl = 0x3fc,
  LineStatus = 0x3fd,
}

const DIVISOR_LATCH = 0x80;
const DIVISOR_1200_BAUD = 96;
const SEVEN_BITS_NO_PARITY = 0x02;
/** DTR and RTS power the mouse; OUT2 joins the 8250 to its IRQ. */
const POWER_AND_IRQ = 0x0b;
const DATA_READY = 0x01;
const END_OF_INTERRUPT = 0x20;

/** The first of a report's three characters. Its low bits are the top two of each motion. */
const enum Header {
  RightButton = 0x10,
  LeftButton = 0x20,
  Mark = 0x40,
}

export interface Report {
  readonly dx: number;
  readonly dy: number;
  /** Bit 0 is the left button and bit 1 the right. */
  readonly buttons: number;
}

/** The event bit for a button's press or release. */
export function buttonEvent(button: number, released: boolean): number {
  return (released ? MouseEvent.LeftReleased : MouseEvent.LeftPressed) << (button * 2);
}

/** COM1, with a Microsoft mouse on it. */
export class SerialLine implements Stateful {
  private header = 0;
  private second = 0;
  private received = 0;

  constructor(private readonly guest: Guest) {}

  open(): void {
    const { guest } = this;
    guest.outByte(Port.LineControl, DIVISOR_LATCH);
    guest.outIndexed(Port.Data, DIVISOR_1200_BAUD, 0);
    guest.outByte(Port.LineControl, SEVEN_BITS_NO_PARITY);
    guest.outByte(Port.ModemControl, POWER_AND_IRQ);
    guest.inByte(Port.Data);
    guest.outByte(Port.InterruptEnable, DATA_READY);
    guest.outByte(Port.PicMask, guest.inByte(Port.PicMask) & ~(1 << MOUSE_IRQ));
  }

  close(): void {
    const { guest } = this;
    guest.outByte(Port.PicMask, guest.inByte(Port.PicMask) | (1 << MOUSE_IRQ));
    guest.outByte(Port.InterruptEnable, 0);
    guest.outByte(Port.ModemControl, 0);
  }

  /** Serves the interrupt, and returns the report that its character completes, if any. */
  interrupt(): Report | undefined {
    const { guest } = this;
    const report =
      guest.inByte(Port.LineStatus) & DATA_READY ? this.take(guest.inByte(Port.Data)) : undefined;
    guest.outByte(Port.PicCommand, END_OF_INTERRUPT);
    return report;
  }

  sync(state: StateFields): void {
    this.header = state.byte('header', this.header);
    this.second = state.byte('second', this.second);
    this.received = state.integer('received', this.received, 0, 2);
  }

  private take(character: number): Report | undefined {
    const { header, received } = this;
    if (character & Header.Mark) {
      this.header = character;
      this.received = 1;
    } else if (received === 1) {
      this.second = character;
      this.received = 2;
    } else if (received === 2) {
      this.received = 0;
      const buttons = (header & Header.LeftButton ? 1 : 0) | (header & Header.RightButton ? 2 : 0);
      return { dx: motion(header, this.second), dy: motion(header >> 2, character), buttons };
    }
    return undefined;
  }
}

/** A signed byte from its top two bits and its low six. */
function motion(high: number, low: number): number {
  return ((high << 30) >> 24) | (low & 0x3f);
}
