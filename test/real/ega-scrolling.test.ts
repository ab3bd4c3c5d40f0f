import { readFileSync } from 'node:fs';
import { Machine } from 'ega-pc';
import { expect, test } from 'vitest';
import { fixture, lacks } from '../support/fixtures.js';
import { motions } from './ega-motion.js';

const read = (name) => readFileSync(fixture(name));

test.skipIf(lacks('keen1.json'))(
  "Commander Keen's map scrolls by less than a byte, and never backwards",
  () => {
    const pc = new Machine({ drives: { C: read('keen1.json') }, prompt: true });
    pc.type('keen1{Enter}');
    pc.runFor(41);
    for (let i = 0; i < 4; i++) {
      if (i < 3) pc.type('{Enter}');
      pc.runFor(4);
    }
    const walk = (key, frames) => {
      pc.press(key);
      const steps = motions(pc, frames, 10).filter(({ dx, dy }) => dx || dy);
      pc.release(key);
      return steps;
    };
    walk('ArrowDown', 22);
    // Keen walks four pels at a time. A start address and a panning in different frames would give 12 or -4.
    for (const [key, sign] of [
      ['ArrowRight', 1],
      ['ArrowLeft', -1],
    ]) {
      const steps = walk(key, 330);
      expect(steps.length).toBeGreaterThan(20);
      expect(steps.filter(({ dx, dy }) => dy !== 0 || dx * sign < 1 || dx * sign > 4)).toEqual([]);
    }
  },
);

test.skipIf(lacks('fantasy-land.json'))(
  'Fantasy Land runs through its tour, and scrolls by single pels',
  () => {
    const disk = read('fantasy-land.json');
    const pc = new Machine({ monitor: '5153', drives: { A: disk, B: disk }, drawFrames: false });
    pc.runUntilText('date');
    pc.type('{Enter}{Enter}fland{Enter}');
    pc.runUntilText('PRESS ANY KEY TO CONTINUE');
    pc.type(' ');
    pc.runUntilText('THE LEGEND OF FANTASY LAND');
    pc.runUntilText('SINGLE PIXEL MOVEMENT', { timeout: 400 });
    pc.board.ega.output.drawing = true;
    pc.runFor(0.1);
    const steps = [];
    for (let second = 0; second < 12; second++)
      steps.push(...motions(pc, 60, 8, 60).filter(({ dx, dy }) => dx || dy));
    expect(steps.length).toBeGreaterThan(200);
    expect(steps.some(({ dx }) => Math.abs(dx) === 1) && steps.some(({ dy }) => Math.abs(dy) === 1)).toBe(
      true,
    );
    // The view turns a few times, and the demo's long timer handler now and then makes its IRQ 2 late.
    const abrupt = steps
      .slice(1)
      .filter(({ dx, dy }, i) => Math.hypot(dx - steps[i].dx, dy - steps[i].dy) > 2);
    expect(abrupt.length).toBeLessThan(steps.length / 25);
    pc.board.ega.output.drawing = false;
    pc.runUntilText('THE HELP KEY IS F1', { timeout: 400 });
    pc.runUntilText('WELCOME TO THE');
  },
  300_000,
);
