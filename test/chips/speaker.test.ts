import { describe, expect, test } from 'vitest';
import { timerRig } from './rig.js';

const RATE = 48_000;
const TIMER_HERTZ = 1_193_182;

function listening() {
  const rig = timerRig();
  rig.speaker.setData(false);
  rig.speaker.listen(RATE);
  return rig;
}

/** The amplitude of one frequency. */
function amplitude(samples, hertz) {
  const part = (wave) => samples.reduce((sum, x, i) => sum + x * wave((2 * Math.PI * hertz * i) / RATE), 0);
  return (2 * Math.hypot(part(Math.sin), part(Math.cos))) / samples.length;
}

const peak = (samples) => samples.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

function tone(count) {
  const { program, speaker, passSeconds } = listening();
  program(0xb6, count);
  speaker.setData(true);
  passSeconds(0.4);
  return speaker.takeSamples().subarray(RATE / 5);
}

describe('speaker', () => {
  test('a square wave has its odd harmonics and no offset', () => {
    const samples = tone(1193);
    const pitch = TIMER_HERTZ / 1193;
    expect(amplitude(samples, pitch)).toBeCloseTo(1 / Math.PI, 2);
    expect(amplitude(samples, 3 * pitch)).toBeCloseTo(1 / Math.PI / 3, 2);
    expect(amplitude(samples, 2 * pitch)).toBeLessThan(0.002);
    expect(amplitude(samples, 0)).toBeLessThan(0.002);
  });

  test.each([2, 3, 7, 13, 25])('a count of %i is above hearing and leaves no alias', (count) => {
    expect(peak(tone(count))).toBeLessThan(0.01);
  });

  test('pulse widths play as the wave that they stand for', () => {
    const { pit, speaker, ticks } = listening();
    speaker.setData(true);
    pit.writePort(0x43, 0x90);
    for (let tick = 0; tick < TIMER_HERTZ * 0.4; tick += 72) {
      pit.writePort(0x42, Math.round(36 + 30 * Math.sin((2 * Math.PI * 500 * tick) / TIMER_HERTZ)));
      ticks(72);
    }
    const samples = speaker.takeSamples().subarray(RATE / 5);
    expect(amplitude(samples, 500)).toBeCloseTo((0.5 * 30) / 72, 2);
    expect(amplitude(samples, 1000)).toBeLessThan(0.015);
  });

  test('the data bit alone makes sound, which dies away to nothing', () => {
    const { speaker, passSeconds } = listening();
    for (let i = 0; i < 200; i++) {
      speaker.setData(i % 2 === 0);
      passSeconds(0.001);
    }
    expect(amplitude(speaker.takeSamples(), 500)).toBeGreaterThan(0.3);
    passSeconds(0.5);
    expect(peak(speaker.takeSamples().subarray(RATE / 4))).toBe(0);
  });

  test('samples keep pace with the clock, however often they are taken', () => {
    const { speaker, pass, scheduler } = listening();
    let count = 0;
    for (let i = 0; i < 1000; i++) {
      speaker.setData(i % 300 < 10);
      pass(4999);
      count += speaker.takeSamples().length;
    }
    expect(Math.abs(count - scheduler.secondsIn(scheduler.now) * RATE)).toBeLessThan(2);
  });

  test('keeps at most a second for a listener who does not come, and nothing for none', () => {
    const { speaker, passSeconds } = listening();
    for (let i = 0; i < 5; i++) {
      passSeconds(1000);
      speaker.setData(i % 2 === 0);
    }
    expect(speaker.takeSamples().length).toBeLessThan(RATE + 3);
    speaker.listen(undefined);
    passSeconds(1);
    expect(speaker.takeSamples()).toHaveLength(0);
  });
});
