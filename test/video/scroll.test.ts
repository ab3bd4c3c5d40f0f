import { describe, expect, test } from 'vitest';
import { benchIn } from './bench.js';

/** Four rows of four letters, from A to P. */
function lettered(mode, options) {
  const bench = benchIn(mode, options);
  for (let i = 0; i < 16; i++) {
    bench.call({ ah: 2, dh: i >> 2, dl: i & 3 });
    bench.call({ ah: 9, al: 0x41 + i, bl: 1, cx: 1 });
  }
  return bench;
}

function letters(bench) {
  const read = (dh, dl) => {
    bench.call({ ah: 2, dh, dl });
    return String.fromCharCode(bench.call({ ah: 8 }).ax & 0xff || 0x20);
  };
  return [0, 1, 2, 3].map((row) => [0, 1, 2, 3].map((column) => read(row, column)).join(''));
}

describe.each([
  [0x03, {}],
  [0x07, { monitor: '5151' }],
  [0x04, {}],
  [0x06, {}],
  [0x0e, {}],
  [0x10, {}],
  [0x10, { vram: 64 }],
])('in mode %i with %o, a window', (mode, options) => {
  test.each([
    ['scrolls up', 0x0601, ['ABCD', 'EJKH', 'INOL', 'M  P']],
    ['scrolls down', 0x0702, ['ABCD', 'E  H', 'I  L', 'MFGP']],
    ['is cleared by 0 lines', 0x0600, ['ABCD', 'E  H', 'I  L', 'M  P']],
    ['is cleared by its own height', 0x0703, ['ABCD', 'E  H', 'I  L', 'M  P']],
  ])('%s', (_, ax, expected) => {
    const bench = lettered(mode, options);
    bench.call({ ax, cx: 0x0101, dx: 0x0302 });
    expect(letters(bench)).toEqual(expected);
  });
});

test('new lines take the attribute or colour in BH', () => {
  const bench = benchIn(3);
  bench.call({ ax: 0x0601, bh: 0x1e, dx: 0x014f });
  expect([bench.word(0xb8000), bench.word(0xb80a0)]).toEqual([0x0720, 0x1e20]);
  bench.call({ ax: 0x10 });
  bench.call({ ax: 0x0601, bh: 5, dx: 0x014f });
  expect([13, 14].map((dx) => bench.call({ ah: 0x0d, dx }).ax & 0xff)).toEqual([0, 5]);
});

test('modes Dh and Eh are left with odd/even set', () => {
  const bench = benchIn(0x0d);
  bench.call({ ax: 0x0601, dx: 0x0101 });
  expect(bench.card.graphics[5]).toBe(0x10);
});

test('scrolling down in modes 4-6 is left to INT 42h', () => {
  const bench = benchIn(4);
  bench.hook(0x42);
  bench.call({ ax: 0x0701, dx: 0x0101 });
  expect(bench.hooked).toMatchObject([{ type: 0x42, ax: 0x0701, dx: 0x0101 }]);
});

test('a long scroll loses no timer ticks, even for a caller with interrupts off', () => {
  const bench = benchIn(0x10);
  bench.guest.outByte(0x21, 0xfe);
  const before = bench.word(0x46c);
  bench.call({ ax: 0x0601, dx: 0x184f, flags: 0 });
  expect(bench.clocks / 8e6).toBeGreaterThan(0.11);
  expect(bench.word(0x46c) - before).toBeGreaterThanOrEqual(2);
});
