// Intel 8255A programmable peripheral interface, from Intel's data sheet.
// Left out: the handshakes of modes 1 and 2, which nothing on the XT answers; they act as mode 0.
import { OPEN_BUS, type PortDevice } from '../bus/ports.js';
import type { StateFields, Stateful } from '../bus/state.js';

/** The XT reads ports A and C and drives port B. */
export interface PpiPins {
  readA(): number;
  writeB(value: number): void;
  readC(): number;
}

const enum Register {
  PortA,
  PortB,
  PortC,
  Control,
}

const enum Control {
  LowerCInput = 0x01,
  BInput = 0x02,
  UpperCInput = 0x08,
  AInput = 0x10,
  ModeSet = 0x80,
  AllInputs = 0x9b,
}

export class Ppi implements PortDevice, Stateful {
  private control: number = Control.AllInputs;
  private readonly latches = new Uint8Array(3);

  constructor(private readonly pins: PpiPins) {}

  /** The levels on port B's pins, which float high while it is an input. */
  get portB(): number {
    return this.control & Control.BInput ? OPEN_BUS : this.latches[Register.PortB];
  }

  reset(): void {
    this.writePort(Register.Control, Control.AllInputs);
  }

  readPort(port: number): number {
    const { control, latches } = this;
    switch (port & 3) {
      case Register.PortA:
        return control & Control.AInput ? this.pins.readA() : latches[Register.PortA];
      case Register.PortB:
        return this.portB;
      case Register.PortC: {
        const inputs =
          (control & Control.UpperCInput ? 0xf0 : 0) | (control & Control.LowerCInput ? 0x0f : 0);
        return (this.pins.readC() & inputs) | (latches[Register.PortC] & ~inputs);
      }
      default:
        return OPEN_BUS;
    }
  }

  writePort(port: number, value: number): void {
    if ((port & 3) !== Register.Control) this.latches[port & 3] = value;
    else if (value & Control.ModeSet) {
      this.control = value;
      this.latches.fill(0);
    } else {
      const bit = 1 << ((value >> 1) & 7);
      if (value & 1) this.latches[Register.PortC] |= bit;
      else this.latches[Register.PortC] &= ~bit;
    }
    this.pins.writeB(this.portB);
  }

  sync(state: StateFields): void {
    this.control = state.byte('control', this.control);
    state.array('latches', this.latches);
  }
}
