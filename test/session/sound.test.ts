import { describe, expect, test } from 'vitest';
import { SAMPLE_RATE } from '../../src/hosts/session/job.js';
import { SoundFeed } from '../../src/hosts/session/sound.js';

const TURN = SAMPLE_RATE / 50;
const PITCH = 200;
/** The steepest step of the test tone, and a little more for a fade. */
const SMOOTH = (0.5 * 2 * Math.PI * PITCH) / SAMPLE_RATE + 0.005;

/** A device that notes its longest queue, the times it ran dry, and the steepest step in what it was given. */
function rig() {
  const device = {
    queued: 0,
    longest: 0,
    dry: 0,
    steepest: 0,
    last: 0,
    cycles: 0,
    enqueue(samples) {
      for (const sample of samples) {
        this.steepest = Math.max(this.steepest, Math.abs(sample - this.last));
        if (this.last < 0 && sample >= 0) this.cycles++;
        this.last = sample;
      }
      this.longest = Math.max(this.longest, (this.queued += samples.length));
    },
    play(count) {
      if (count > this.queued) this.dry++;
      this.queued = Math.max(0, this.queued - count);
    },
  };
  let time = 0;
  const tone = (length) =>
    Float32Array.from({ length }, () => 0.5 * Math.cos((2 * Math.PI * PITCH * time++) / SAMPLE_RATE));
  return { device, tone, feed: new SoundFeed(device) };
}

describe('the sound feed', () => {
  test.each([-2, 0, 2])(
    'has no gap, click or growing delay on a device %d samples a turn off pace',
    (error) => {
      const { device, tone, feed } = rig();
      for (let turn = 0; turn < 3000; turn++) {
        feed.play(tone(TURN), 1);
        device.play(TURN + error);
      }
      expect(device.dry).toBe(0);
      expect(device.steepest).toBeLessThan(SMOOTH);
      expect(device.longest / SAMPLE_RATE).toBeLessThan(0.1);
    },
  );

  test('drops the excess of a burst, and fades across the cut', () => {
    const { device, tone, feed } = rig();
    feed.play(tone(SAMPLE_RATE + 17), 1);
    feed.play(tone(TURN), 1);
    device.play(3 * TURN);
    feed.play(tone(TURN), 1);
    expect(device.longest / SAMPLE_RATE).toBeLessThan(0.16);
    expect(device.steepest).toBeLessThan(SMOOTH);
  });

  test('fades to rest when it is stopped', () => {
    const { device, tone, feed } = rig();
    feed.play(tone(TURN), 1);
    expect(device.last).toBeGreaterThan(0.4);
    feed.stop();
    expect(device.last).toBe(0);
    expect(device.steepest).toBeLessThan(SMOOTH);
  });

  test('plays a faster machine in real time, at a higher pitch', () => {
    const { device, tone, feed } = rig();
    for (let turn = 0; turn < 50; turn++) {
      feed.play(tone(2 * TURN), 2);
      device.play(TURN);
    }
    expect(device.cycles).toBe(2 * PITCH);
    expect(device.longest / SAMPLE_RATE).toBeLessThan(0.1);
  });

  test('leaves the device alone until there is something to hear', () => {
    const { device, feed } = rig();
    feed.play(new Float32Array(TURN), 1);
    expect(device.longest).toBe(0);
  });
});
