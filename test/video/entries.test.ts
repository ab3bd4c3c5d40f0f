import { expect, test } from 'vitest';
import { buildVideoRom } from '../../bios/video/rom.js';
import { Bench } from './bench.js';

test('no step has moved, since saved states hold their addresses', async () => {
  const { traps } = buildVideoRom(new Bench().guest);
  const lines = [...traps].map(([address, { name }]) => `${address.toString(16).toUpperCase()} ${name}\n`);
  await expect(lines.sort().join('')).toMatchFileSnapshot('entries.txt');
});
