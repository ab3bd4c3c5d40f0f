import type { FarPointer } from '../../src/bus/guest.js';
import type { Firmware } from './firmware.js';
import { Block } from './layout.js';

const enum Port {
  Timer2 = 0x42,
  TimerControl = 0x43,
  PpiB = 0x61,
}

const TIMER_2_SQUARE_WAVE = 0xb6;
/** 896 Hz. */
const DIVISOR = 0x533;
const GATE_AND_DATA = 0x03;

/** 65,536 LOOPs: a quarter of a second at 4.77 MHz. */
export const BEEP_UNIT_CLOCKS = 65536 * 17;

/** The lengths of beeps, in those units. */
export const enum Beep {
  Short = 1,
  Bell = 2,
  Long = 6,
}

export class Speaker {
  private readonly silence: FarPointer;

  constructor(private readonly firmware: Firmware) {
    this.silence = firmware.steps(Block.Speaker)('end of beep', () => {
      firmware.guest.outByte(Port.PpiB, firmware.guest.pop());
      firmware.returnFar();
    });
  }

  beep(length: Beep, resume: FarPointer): void {
    const { guest, rom } = this.firmware;
    guest.call(this.silence, resume);
    guest.outByte(Port.TimerControl, TIMER_2_SQUARE_WAVE);
    guest.outByte(Port.Timer2, DIVISOR);
    guest.outByte(Port.Timer2, DIVISOR >> 8);
    const before = guest.inByte(Port.PpiB);
    guest.push(before);
    guest.outByte(Port.PpiB, before | GATE_AND_DATA);
    rom.delay(length * BEEP_UNIT_CLOCKS, this.silence);
  }
}
