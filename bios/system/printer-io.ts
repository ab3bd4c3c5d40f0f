// INT 17h.
import { PrinterFunction, PrinterStatus } from '../../src/bus/bios-calls.js';
import { Bda, DATA_AREA } from '../../src/bus/data-area.js';
import type { Guest } from '../../src/bus/guest.js';
import { type Rom, Stub } from '../../src/bus/rom.js';
import { Entry } from './layout.js';
import { addPortWait } from './port-wait.js';

const enum Register {
  Data,
  Status,
  Control,
}

const enum Control {
  Strobe = 0x01,
  NotInitializing = 0x04,
  Select = 0x08,
  Idle = NotInitializing | Select,
}

const STATUS_PINS = 0xf8;
const MOST_PORTS = 3;

export function addPrinterIo(rom: Rom, guest: Guest): void {
  const { registers } = guest;
  const port = (register: Register): number =>
    guest.readWord(DATA_AREA, Bda.PrinterBase + 2 * registers.dx) + register;
  const pulse = (control: number): void => {
    guest.outByte(port(Register.Control), control);
    guest.outByte(port(Register.Control), Control.Idle);
  };
  // Two of the pins are active low.
  const status = (): number =>
    (guest.inByte(port(Register.Status)) & STATUS_PINS) ^ (PrinterStatus.Acknowledge | PrinterStatus.IoError);

  const leave = rom.append(Stub.iret);
  const printWhenReady = addPortWait(rom, guest, 'INT 17h: wait', {
    port: () => port(Register.Status),
    bits: PrinterStatus.NotBusy,
    finish(ready) {
      if (ready) pulse(Control.Idle | Control.Strobe);
      registers.ah = ready ? status() : status() | PrinterStatus.TimeOut;
      guest.jump(leave);
    },
  });

  rom.entryAt(Entry.PrinterIo, 'INT 17h', Stub.iret, () => {
    if (registers.dx >= MOST_PORTS || port(Register.Data) === 0) return;
    if (registers.ah === PrinterFunction.Print) {
      guest.outByte(port(Register.Data), registers.al);
      return printWhenReady(guest.readByte(DATA_AREA, Bda.PrintTimOut + registers.dx));
    }
    if (registers.ah === PrinterFunction.Initialize) pulse(Control.Select);
    if (registers.ah <= PrinterFunction.Status) registers.ah = status();
  });
}
