import { describe, expect, test } from 'vitest';
import { Pacer } from '../../src/hosts/session/pacer.js';

/** A job on a host that emulates `power` times real time, and overshoots each slice as an instruction does. */
function rig(power = 50) {
  const clock = { ms: 0 };
  const job = {
    machine: { seconds: 0 },
    finished: false,
    held: false,
    runFor(seconds) {
      if (this.held) return;
      this.machine.seconds += seconds + 20e-6;
      clock.ms += (seconds * 1000) / power;
    },
  };
  const pacer = new Pacer(job, () => clock.ms);
  const runUntil = (ms, speed, wait = () => 16) => {
    for (let turn = 0; clock.ms < ms; turn++) if (!pacer.run(speed)) clock.ms += wait(turn);
  };
  return { clock, job, pacer, runUntil };
}

describe('the pacer', () => {
  test.each([0.25, 1, 4])('does not drift in an hour of uneven turns at %d times real time', (speed) => {
    const { clock, job, pacer, runUntil } = rig();
    runUntil(3_600_000, speed, (turn) => 5 + ((turn * 7) % 31));
    const due = (clock.ms / 1000) * speed;
    pacer.run(speed);
    expect(job.machine.seconds).toBeCloseTo(due, 3);
  });

  test('makes up a short stall in full, and a quarter of a second of a long one', () => {
    const { clock, job, pacer } = rig(1e6);
    clock.ms += 200;
    pacer.run(1);
    expect(job.machine.seconds).toBeCloseTo(0.2, 3);
    clock.ms += 60_000;
    pacer.run(1);
    expect(job.machine.seconds).toBeCloseTo(0.45, 3);
  });

  test('at full speed gives the host a turn every few milliseconds, and asks to go on', () => {
    const { clock, job, pacer } = rig();
    expect(pacer.run(Infinity)).toBe(true);
    expect(clock.ms).toBeLessThan(13);
    expect(job.machine.seconds).toBeGreaterThan(0.55);
  });

  test('measures what a slow host achieves', () => {
    const { pacer, runUntil } = rig(0.5);
    runUntil(3000, 1);
    expect(pacer.achieved).toBeCloseTo(0.5, 1);
  });

  test('does not spin or save up time while a debugger holds the machine', () => {
    const { clock, job, pacer, runUntil } = rig();
    job.held = true;
    expect(pacer.run(Infinity)).toBe(false);
    runUntil(5000, 1);
    job.held = false;
    clock.ms += 4;
    pacer.run(1);
    expect(job.machine.seconds).toBeCloseTo(0.02, 3);
  });
});
