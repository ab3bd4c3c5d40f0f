import { expect, test } from 'vitest';
import { FONT_8X14 } from '../../roms/font-8x14.js';
import { benchIn, SCRATCH } from './bench.js';

/** A glyph's rows in plane 2. It leaves the card unfit for text. */
function storedGlyph({ guest }, bank, code, points) {
  guest.outIndexed(0x3c4, 4, 0x07);
  [0x02, 0x00, 0x04].forEach((value, i) => guest.outIndexed(0x3ce, 4 + i, value));
  return [...guest.readBlock(0xa000, bank * 0x4000 + code * 32, points)];
}

test('1100h stores glyphs in the bank that BL names', () => {
  const bench = benchIn(3);
  bench.guest.writeBlock(SCRATCH, 0x10, [1, 2, 3, 4, 5, 6]);
  bench.call({ ax: 0x1100, bx: 0x0302, cx: 2, dx: 0x41, es: SCRATCH, bp: 0x10 });
  expect(bench.word(0x485)).toBe(14);
  expect(storedGlyph(bench, 2, 0x42, 3)).toEqual([4, 5, 6]);
  expect(storedGlyph(bench, 0, 0x42, 14)).toEqual([...FONT_8X14.subarray(0x42 * 14, 0x43 * 14)]);
});

test('mode 7 gets the wider glyphs', () => {
  expect(storedGlyph(benchIn(7, { monitor: '5151' }), 0, 0x4d, 6)).toEqual([0, 0, 0xc3, 0xe7, 0xff, 0xdb]);
});

test.each([
  ['5154', 0x1112, 43],
  ['5153', 0x1111, 14],
  ['5151', 0x1112, 43],
])('on a %s, function %i gives %i rows', (monitor, ax, rows) => {
  const bench = benchIn(3, { monitor });
  bench.call({ ax });
  expect(bench.board.ega.output.textCells().rows).toBe(rows);
  expect([bench.byte(0x484), bench.word(0x44c)]).toEqual([rows - 1, rows * 160 + 256]);
});

test('43 rows lose the cursor in colour, and the underline in monochrome', () => {
  const colour = benchIn(3);
  colour.call({ ax: 0x1112 });
  expect(colour.card.crtc.slice(0x0a, 0x0c)).toEqual([0x0b, 0x00]);
  const monochrome = benchIn(7, { monitor: '5151' });
  monochrome.call({ ax: 0x1112 });
  expect(monochrome.card.crtc[0x14]).toBe(8);
});

test('a height of 0 is a divide error', () => {
  const bench = benchIn(3);
  bench.call({ ax: 0x1110, bh: 0, cx: 1 });
  expect(bench.outcome).toBe('divide error');
});

test('1103h selects the banks', () => {
  const bench = benchIn(3);
  bench.call({ ax: 0x1103, bl: 0x08 });
  expect(bench.card.sequencer[3]).toBe(0x08);
});

test.each([
  [
    { ax: 0x1121, bl: 0, cx: 10, dl: 35, es: SCRATCH, bp: 0x55 },
    { cx: 10, dx: 34, es: SCRATCH, bp: 0x55 },
  ],
  [
    { ax: 0x1122, bl: 1 },
    { cx: 14, dx: 13, es: 0xc000, bp: 0x2230 },
  ],
  [
    { ax: 0x1123, bl: 3 },
    { cx: 8, dx: 42, es: 0xc000, bp: 0x3160 },
  ],
  [
    { ax: 0x1123, bl: 9 },
    { cx: 8, dx: 24, es: 0xc000, bp: 0x3160 },
  ],
])('1130h describes the graphics font that %o sets', (call, description) => {
  const bench = benchIn(0x10);
  bench.call(call);
  expect(bench.call({ ax: 0x1130, bh: 1 })).toMatchObject(description);
});

test("1130h finds the INT 1Fh font and the ROM's", () => {
  const bench = benchIn(4);
  bench.call({ ax: 0x1120, es: SCRATCH, bp: 0x77 });
  const offsets = [0, 2, 3, 4, 5].map((bh) => bench.call({ ax: 0x1130, bh }).bp);
  expect(offsets).toEqual([0x77, 0x2230, 0x3160, 0x3560, 0x3030]);
});

test.each([
  [{ monitor: '5154', vram: 256 }, 0x0003, 0x09],
  [{ monitor: '5151', vram: 64 }, 0x0100, 0x0b],
  [{ monitor: '5153', vram: 128 }, 0x0001, 0x07],
])('12h describes %o', (options, bx, switches) => {
  const result = benchIn(undefined, options).call({ ah: 0x12, bl: 0x10 });
  expect([result.bx, result.cx & 0xff]).toEqual([bx, switches]);
});
