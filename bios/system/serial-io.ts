// INT 14h: polled input and output on an 8250.
import { Bda, DATA_AREA } from '../../src/bus/data-area.js';
import type { Guest } from '../../src/bus/guest.js';
import { type Rom, Stub } from '../../src/bus/rom.js';
import { Entry } from './layout.js';
import { addPortWait } from './port-wait.js';

const enum SerialFunction {
  Initialize,
  Send,
  Receive,
  Status,
}

const enum Register {
  Data = 0,
  InterruptEnable = 1,
  LineControl = 3,
  ModemControl = 4,
  LineStatus = 5,
  ModemStatus = 6,
}

const enum LineStatus {
  DataReady = 0x01,
  Errors = 0x1e,
  HoldingEmpty = 0x20,
  TimeOut = 0x80,
}

const enum Modem {
  Dtr = 0x01,
  Rts = 0x02,
  Cts = 0x10,
  Dsr = 0x20,
}

const DIVISOR_LATCH = 0x80;
const LINE_FORMAT = 0x1f;
/** 110 to 9600 baud. */
const DIVISORS = [1047, 768, 384, 192, 96, 48, 24, 12];
const MOST_PORTS = 4;

export function addSerialIo(rom: Rom, guest: Guest): void {
  const { registers } = guest;
  const port = (register: Register): number =>
    guest.readWord(DATA_AREA, Bda.Rs232Base + 2 * registers.dx) + register;
  const leave = rom.append(Stub.iret);

  /** Returns what waits for `bits` of a status register and then does `next`, or leaves with a time-out. */
  const waitFor = (name: string, register: Register, bits: number, next: () => void): (() => void) => {
    const start = addPortWait(rom, guest, `INT 14h: ${name}`, {
      port: () => port(register),
      bits,
      finish(ready, status) {
        registers.ah = ready ? status : status | LineStatus.TimeOut;
        guest.jump(leave);
        if (ready) next();
      },
    });
    return () => start(guest.readByte(DATA_AREA, Bda.Rs232TimOut + registers.dx));
  };

  const send = waitFor('send', Register.LineStatus, LineStatus.HoldingEmpty, () => {
    guest.outByte(port(Register.Data), registers.al);
  });
  const receive = waitFor('receive', Register.LineStatus, LineStatus.DataReady, () => {
    registers.ah &= LineStatus.Errors;
    registers.al = guest.inByte(port(Register.Data));
  });
  const sendWhenClear = waitFor('clear to send', Register.ModemStatus, Modem.Dsr | Modem.Cts, send);
  const receiveWhenReady = waitFor('data set ready', Register.ModemStatus, Modem.Dsr, receive);

  const initialize = (): void => {
    const divisor = DIVISORS[registers.al >> 5];
    guest.outByte(port(Register.LineControl), DIVISOR_LATCH);
    guest.outByte(port(Register.InterruptEnable), divisor >> 8);
    guest.outByte(port(Register.Data), divisor);
    guest.outByte(port(Register.LineControl), registers.al & LINE_FORMAT);
    guest.outByte(port(Register.InterruptEnable), 0);
  };

  rom.put(
    Entry.BaudDivisors,
    DIVISORS.flatMap((divisor) => [divisor & 0xff, divisor >> 8]),
  );
  rom.entryAt(Entry.SerialIo, 'INT 14h', Stub.iret, () => {
    if (registers.dx >= MOST_PORTS || port(Register.Data) === 0) return;
    switch (registers.ah) {
      case SerialFunction.Send:
        guest.outByte(port(Register.ModemControl), Modem.Dtr | Modem.Rts);
        return sendWhenClear();
      case SerialFunction.Receive:
        guest.outByte(port(Register.ModemControl), Modem.Dtr);
        return receiveWhenReady();
      case SerialFunction.Initialize:
      case SerialFunction.Status:
        if (registers.ah === SerialFunction.Initialize) initialize();
        registers.ah = guest.inByte(port(Register.LineStatus));
        registers.al = guest.inByte(port(Register.ModemStatus));
    }
  });
}
