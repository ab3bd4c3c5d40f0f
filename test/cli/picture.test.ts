import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertPicture, readPng } from 'ega-pc/node';
import { encode } from 'fast-png';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';

const frame = (...greys) => ({
  width: greys.length,
  height: 1,
  pixels: Uint8Array.from(greys.flatMap((grey) => [grey, grey, grey, 255])),
});

test('a picture that differs leaves the picture and a difference image, until it is right', () => {
  const [reference, actual, diff] = ((folder) =>
    ['a.png', 'a.actual.png', 'a.diff.png'].map((name) => join(folder, name)))(scratchFolder());
  expect(() => assertPicture(frame(0, 0xaa), reference)).toThrow('no such file yet');
  assertPicture(frame(0, 0xaa), reference, { update: true });
  expect(() => assertPicture(frame(0), reference)).toThrow('it is 1x1, not 2x1');
  expect(() => assertPicture(frame(0, 0xff), reference)).toThrow('1 pixels differ, the first at 1,0');
  expect(readPng(actual)).toEqual(frame(0, 0xff));
  expect([...readPng(diff).pixels]).toEqual([0, 0, 0, 255, 255, 0, 255, 255]);
  assertPicture(frame(0, 0xaa), reference);
  expect([actual, diff].filter(existsSync)).toEqual([]);
});

test.each([
  ['grey', { channels: 1, data: Uint8Array.of(0, 255) }],
  ['1-bit grey', { channels: 1, depth: 1, data: Uint8Array.of(0x40) }],
  ['16-bit colour', { channels: 3, depth: 16, data: Uint16Array.of(0, 0, 0, 65535, 65535, 65535) }],
  ['colour with alpha', { channels: 4, data: frame(0, 255).pixels }],
  [
    'a palette',
    {
      channels: 1,
      data: Uint8Array.of(1, 0),
      palette: [
        [255, 255, 255],
        [0, 0, 0],
      ],
    },
  ],
])('a reference that was saved as %s is read', (_, png) => {
  const path = join(scratchFolder(), 'a.png');
  writeFileSync(path, encode({ width: 2, height: 1, ...png }));
  expect(readPng(path)).toEqual(frame(0, 255));
});
