// IBM's Printer Adapter, from its Technical Reference, with a printer that is always ready.
// Left out: the time that a printer is busy. Its acknowledgement follows the strobe at once.
import type { Line } from '../bus/line.js';
import { OPEN_BUS, type PortDevice } from '../bus/ports.js';
import type { StateFields, Stateful } from '../bus/state.js';

const enum Register {
  Data,
  Status,
  Control,
}

const enum Control {
  Strobe = 0x01,
  IrqEnable = 0x10,
  Unused = 0xe0,
}

/** Not busy, not acknowledging, paper in, selected, no error; the three unused bits float. */
const READY = 0xdf;

export class PrinterPort implements PortDevice, Stateful {
  private data = 0;
  private control = 0;

  constructor(
    private readonly irq: Line,
    private readonly print: (byte: number) => void,
  ) {}

  reset(): void {
    this.data = this.control = 0;
    this.irq.set(false);
  }

  readPort(port: number): number {
    switch (port & 3) {
      case Register.Data:
        return this.data;
      case Register.Status:
        return READY;
      case Register.Control:
        return this.control | Control.Unused;
      default:
        return OPEN_BUS;
    }
  }

  writePort(port: number, value: number): void {
    if ((port & 3) === Register.Data) this.data = value;
    if ((port & 3) !== Register.Control) return;
    const strobeEnds = this.control & ~value & Control.Strobe;
    if (value & ~this.control & Control.Strobe) this.print(this.data);
    this.control = value;
    // The request line follows -ACK, so its rising edge is the end of the acknowledgement.
    if (strobeEnds || !(value & Control.IrqEnable)) this.irq.set(false);
    if (strobeEnds && value & Control.IrqEnable) this.irq.set(true);
  }

  sync(state: StateFields): void {
    this.data = state.byte('data', this.data);
    this.control = state.byte('control', this.control);
  }
}
