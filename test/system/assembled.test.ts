import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';

const tracked = execFileSync('git', ['ls-files'], { encoding: 'utf8' }).split('\n');
const binaries = tracked.filter((path) => /\.(com|exe|img)$/i.test(path));

test('there are assembled programs to check', () => {
  expect(binaries.length).toBeGreaterThan(0);
});

test.each(binaries)('%s is what its source assembles to', (binary) => {
  const stem = binary.replace(/\.\w+$/, '');
  const source = [`${stem}.asm`, join(dirname(stem), `${basename(stem).toLowerCase()}.asm`)].find(existsSync);
  expect(source, 'a source beside it').toBeDefined();
  const output = join(scratchFolder(), 'output');
  execFileSync('nasm', ['-f', 'bin', '-o', output, basename(source)], { cwd: dirname(source) });
  expect(readFileSync(output).equals(readFileSync(binary))).toBe(true);
});
