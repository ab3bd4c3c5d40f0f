import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Machine } from '../../dist/index.js';
import { openFolder } from '../../dist/node.js';
import { egaPc, scratchFolder } from '../support/cli.js';
import { fixture, lacks } from '../support/fixtures.js';
import { digest } from '../support/machines.js';

function copyOf(name) {
  const folder = scratchFolder();
  cpSync(fixture(name), folder, { recursive: true });
  return folder;
}

function toolsWith(source) {
  const folder = copyOf('msc');
  // The sums are of what was built from sources with DOS's line ends.
  const text = readFileSync(new URL(`../programs/dos/${source}`, import.meta.url), 'latin1');
  writeFileSync(join(folder, source), text.replace(/\r?\n/g, '\r\n'), 'latin1');
  const run = (program, ...args) => egaPc(['run', join(folder, program), '--headless', '--', ...args]);
  const sha256 = (name) => digest(readFileSync(join(folder, name)));
  return { run, sha256 };
}

test.skipIf(lacks('msc'))('MASM, LINK and EXE2BIN build the same bytes as under MS-DOS', () => {
  const { run, sha256 } = toolsWith('HELLO.ASM');
  expect(run('MASM.EXE', 'HELLO;').status).toBe(0);
  expect(run('LINK.EXE', 'HELLO;').stdout).toContain('no stack segment');
  expect(run('EXE2BIN.EXE', 'HELLO.EXE', 'HELLO.COM').status).toBe(0);
  expect(sha256('HELLO.COM')).toBe('9fb7333bd8964bd4e9bd493f3736c99c1b864fc9c0f8b38b2b117130c6d28e28');
  expect(run('HELLO.COM')).toMatchObject({ status: 0, stdout: 'Hello from MASM\r\n', stderr: '' });
});

test.skipIf(lacks('msc'))('Microsoft C builds the same bytes as under MS-DOS', () => {
  const { run, sha256 } = toolsWith('SIEVE.C');
  expect(run('CL.EXE', '-I.', 'SIEVE.C').status).toBe(0);
  expect(sha256('SIEVE.EXE')).toBe('aa60a7bd35e023c9f4790b9f72129be4c644ba80290185edf74de9ad2ea6095a');
  expect(run('SIEVE.EXE')).toMatchObject({ status: 0, stdout: '1028 primes, sum 3908641\r\n', stderr: '' });
});

test.skipIf(lacks('comic'))('Captain Comic reaches the castle door, and walks', () => {
  const folder = copyOf('comic');
  // That copy of the game comes with Right set to fire.
  rmSync(join(folder, 'KEYS.DEF'), { force: true });
  const pc = new Machine({ drives: { C: openFolder(folder) }, program: 'COMIC.EXE' });
  for (let screen = 0; screen < 5; screen++) {
    pc.runFor(4);
    pc.type('{Space}');
  }
  pc.runFor(8);
  const atDoor = doorColumn(pc);
  pc.press('Right');
  pc.runFor(1.2);
  expect(pc.videoMode).toBe(0x0d);
  expect(atDoor).toBeGreaterThan(60);
  expect(doorColumn(pc)).toBeLessThan(atDoor - 16);
});

/** Where the castle's red door starts, in the play area; the view scrolls as the Captain walks. */
function doorColumn(pc) {
  const { width, pixels } = pc.screen.frame();
  const row = 110;
  for (let x = 8; x < 200; x++) {
    const [red, green, blue] = pixels.subarray((row * width + x) * 4);
    if (red === 0xaa && green === 0 && blue === 0) return x;
  }
  return NaN;
}
