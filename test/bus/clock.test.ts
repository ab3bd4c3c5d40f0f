import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ClockRatio, CRYSTAL, divided, hertz } from '../../src/bus/clock.js';
import { Scheduler } from '../../src/bus/scheduler.js';
import { propertyRuns } from '../support/property.js';

test('a ratio is exact a year after power-on', () => {
  const ratio = new ClockRatio(divided(CRYSTAL, 3), hertz(16_257_000));
  const exact = (clock) => Number((BigInt(clock) * 16_257_000n * 33n) / 157_500_000n);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 4_772_728 * 86_400 * 365 }), (clock) => {
      const tick = ratio.ticksAt(clock);
      expect(tick).toBe(exact(clock));
      expect(exact(ratio.clockAt(tick))).toBeGreaterThanOrEqual(tick);
      expect(exact(ratio.clockAt(tick) - 1)).toBeLessThan(tick);
    }),
    propertyRuns(500),
  );
});

test('timers fire in the order of their clocks, then of their making', () => {
  const scheduler = new Scheduler(hertz(1000));
  const fired = [];
  const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) =>
    scheduler.timer((due) => fired.push(`${name}@${due}`)),
  );
  c.set(5);
  b.set(7);
  a.set(7);
  d.set(11);
  scheduler.spend(10);
  scheduler.fireDueTimers();
  expect(fired).toEqual(['c@5', 'a@7', 'b@7']);
});

test('a timer set in mid-burst shortens the burst', () => {
  const scheduler = new Scheduler(hertz(1000));
  const timer = scheduler.timer(() => undefined);
  scheduler.spend(100);
  scheduler.beginBurst(1000);
  expect(scheduler.budget).toBe(900);
  timer.set(150);
  expect(scheduler.budget).toBe(50);
});
