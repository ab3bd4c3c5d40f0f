import { CRYSTAL, divided } from '../../src/bus/clock.js';
import { Scheduler } from '../../src/bus/scheduler.js';
import { Pic } from '../../src/chips/pic.js';
import { Pit } from '../../src/chips/pit.js';
import { Speaker } from '../../src/chips/speaker.js';

/** At 4.77 MHz there are exactly four CPU clocks to a timer tick. */
const CLOCKS_PER_TICK = 4;

/** A 4.77 MHz clock with no CPU. `pass` returns how many bursts the time was cut into. */
export function clock() {
  const scheduler = new Scheduler(divided(CRYSTAL, 3));
  const pass = (clocks) => {
    const end = scheduler.now + clocks;
    let bursts = 0;
    do {
      scheduler.beginBurst(end);
      scheduler.spend(scheduler.budget);
      scheduler.fireDueTimers();
      bursts++;
    } while (scheduler.now < end);
    return bursts;
  };
  return { scheduler, pass, passSeconds: (seconds) => pass(scheduler.clocksIn(seconds)) };
}

/** A line that remembers its level and counts its rising edges. */
export function probe() {
  const line = {
    level: false,
    rises: 0,
    set(level) {
      if (level && !line.level) line.rises++;
      line.level = level;
    },
  };
  return line;
}

/** The 8253 with the 8259 and the speaker that it drives, the 8259 set up as the BIOS does it. */
export function timerRig() {
  const time = clock();
  const intr = probe();
  const pit = new Pit(time.scheduler, {
    irq: { set: (level) => pic.input(0).set(level) },
    refreshChanged() {},
    beforeTone: () => speaker.catchUp(),
  });
  const pic = new Pic(time.scheduler, intr, pit);
  const speaker = new Speaker(pit);
  pic.writePort(0x20, 0x13);
  for (const word of [0x08, 0x09, 0x00]) pic.writePort(0x21, word);
  /** The next tick after this is the one that loads the count. */
  const writeCount = (channel, count) => {
    pit.writePort(0x40 + channel, count & 0xff);
    pit.writePort(0x40 + channel, count >> 8);
    time.pass(CLOCKS_PER_TICK);
  };
  return {
    ...time,
    intr,
    pit,
    pic,
    speaker,
    writeCount,
    ticks: (ticks) => time.pass(ticks * CLOCKS_PER_TICK),
    program(control, count) {
      pit.writePort(0x43, control);
      writeCount(control >> 6, count);
    },
  };
}
