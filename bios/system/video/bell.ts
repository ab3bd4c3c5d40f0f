import type { FarPointer, Guest } from '../../../src/bus/guest.js';
import { type Rom, Stub } from '../../../src/bus/rom.js';

const enum Port {
  Timer2 = 0x42,
  TimerControl = 0x43,
  PortB = 0x61,
}

const TIMER_2_SQUARE_WAVE = 0xb6;
/** 896 Hz. */
const DIVISOR = 0x533;
const GATE_AND_SPEAKER = 0x03;
const SECONDS = 0.47;

/** The teletype's beep. It ends the interrupt in which it is rung. */
export class Bell {
  private readonly end: FarPointer;

  constructor(
    private readonly rom: Rom,
    private readonly guest: Guest,
    offset: number,
  ) {
    this.end = rom.entryAt(offset, 'INT 10h: end of bell', Stub.iret, () => {
      guest.outByte(Port.PortB, guest.pop());
    });
  }

  ring(): void {
    const { guest } = this;
    guest.outByte(Port.TimerControl, TIMER_2_SQUARE_WAVE);
    guest.outByte(Port.Timer2, DIVISOR);
    guest.outByte(Port.Timer2, DIVISOR >> 8);
    const portB = guest.inByte(Port.PortB);
    guest.push(portB);
    guest.outByte(Port.PortB, portB | GATE_AND_SPEAKER);
    this.rom.delay(guest.clocksIn(SECONDS), this.end);
  }
}
