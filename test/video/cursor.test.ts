import { describe, expect, test } from 'vitest';
import { benchIn } from './bench.js';

describe('cursor shape', () => {
  test.each([
    ['5154', 0x0607, [0x0b, 0x0d]],
    ['5154', 0x0007, [0x00, 0x0d]],
    ['5154', 0x0404, [0x04, 0x05]],
    ['5153', 0x0607, [0x06, 0x00]],
    ['5153', 0x000f, [0x00, 0x11]],
    ['5151', 0x0b0c, [0x0b, 0x0d]],
    ['5154', 0x2000, [0x1e, 0x00]],
  ])('on a %s, %i is emulated, and read back as given', (monitor, cx, lines) => {
    const bench = benchIn(3, { monitor });
    bench.call({ ah: 1, cx });
    expect(bench.card.crtc.slice(0x0a, 0x0c)).toEqual(lines);
    expect(bench.call({ ah: 3 }).cx).toBe(cx);
  });

  test('bit 0 of 40:87 turns the emulation off', () => {
    const bench = benchIn(3);
    bench.poke(0x487, bench.byte(0x487) | 1);
    bench.call({ ah: 1, cx: 0x0607 });
    expect(bench.card.crtc.slice(0x0a, 0x0c)).toEqual([6, 7]);
  });
});

test('each page has a cursor, and the active one is shown', () => {
  const bench = benchIn(3);
  bench.call({ ah: 2, bh: 2, dx: 0x0105 });
  expect(bench.card.crtc.slice(0x0c, 0x10)).toEqual([0, 0, 0, 0]);
  bench.call({ ax: 0x0502 });
  expect(bench.card.crtc.slice(0x0c, 0x10)).toEqual([0x10, 0x00, 0x10, 85]);
  expect(bench.call({ ah: 3, bh: 2, dx: 0x1234 })).toMatchObject({ dx: 0x0105, ax: 0x1234 });
  expect(bench.call({ ah: 0x0f }).bx).toBe(0x0200);
});

test('a planar page starts at a byte address', () => {
  const bench = benchIn(0x0e);
  bench.call({ ax: 0x0501 });
  expect(bench.card.crtc.slice(0x0c, 0x0e)).toEqual([0x40, 0x00]);
});

describe('light pen', () => {
  test('is not triggered when there is none', () => {
    expect(benchIn(3).call({ ah: 4 }).ax >> 8).toBe(0);
  });

  test.each([
    [0x03, { bx: 200, cx: 98, dx: 0x0719 }],
    [0x04, { bx: 200, cx: 0x6403, dx: 0x0c19 }],
    [0x10, { bx: 200, cx: 100, dx: 0x0719 }],
  ])('in mode %i gives the place where it is held', (mode, place) => {
    const bench = benchIn(mode);
    bench.call({ ah: 4 }); // clears a latch that the boot may have set
    bench.board.ega.setLightPen({ x: 203, y: 100, pressed: true });
    bench.idle(0.05);
    const result = bench.call({ ah: 4 });
    expect(result.ax >> 8).toBe(1);
    expect(result).toMatchObject(place);
  });
});
