import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { machineRunning } from '../support/machines.js';

/** On XTCE, which runs the 8088's own microcode in a model of the XT's bus (docs/cpu.md). */
const XTCE_TICKS = 644;

test('a 4.77 MHz XT takes as long over mixed integer work as the microcode does', () => {
  const program = readFileSync('scripts/bench/programs/PACECPU.COM');
  const pc = machineRunning(program, { cpu: '8088', mhz: 4.77, drawFrames: false });
  pc.runUntilExit();
  const [, checksum, ticks] = /^cpu (\w+)\s+ticks (\w+)/.exec(pc.output);
  expect(checksum).toBe('E7A6');
  expect(Math.abs(parseInt(ticks, 16) / XTCE_TICKS - 1)).toBeLessThan(0.01);
});
