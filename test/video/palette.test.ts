import { expect, test } from 'vitest';
import { benchIn, SCRATCH } from './bench.js';

test('1000h sets any attribute register, in vertical retrace', () => {
  const bench = benchIn(3);
  while (bench.guest.inByte(0x3da) & 1);
  bench.call({ ax: 0x1000, bx: 0x0712 });
  expect(bench.card.attribute[0x12]).toBe(7);
  expect(bench.guest.inByte(0x3da) & 8).toBe(8);
  expect(bench.card.attributeIndex).toBe(0x20);
});

test('1001h sets the border, and 1002h sixteen colours and the border', () => {
  const bench = benchIn(3);
  bench.call({ ax: 0x1001, bh: 0x09 });
  expect(bench.card.attribute[0x11]).toBe(0x09);
  const colours = Array.from({ length: 17 }, (_, i) => 0x3f - i);
  bench.guest.writeBlock(SCRATCH, 0x20, colours);
  bench.call({ ax: 0x1002, es: SCRATCH, dx: 0x20 });
  expect(bench.card.attribute.slice(0, 18)).toEqual([...colours.slice(0, 16), 0x08, colours[16]]);
});

test('1003h chooses between blinking and bright backgrounds', () => {
  const bench = benchIn(3);
  bench.call({ ax: 0x1003, bl: 0 });
  expect([bench.card.attribute[0x10], bench.byte(0x465)]).toEqual([0x00, 0x09]);
  bench.call({ ax: 0x1003, bl: 1 });
  expect([bench.card.attribute[0x10], bench.byte(0x465)]).toEqual([0x08, 0x29]);
});

test("0Bh gives the CGA's background and palettes", () => {
  const bench = benchIn(4);
  bench.call({ ah: 0x0b, bx: 0x0009 });
  expect(bench.card.attribute.slice(0, 4)).toEqual([0x11, 0x03, 0x05, 0x07]);
  bench.call({ ah: 0x0b, bx: 0x0100 });
  expect([...bench.card.attribute.slice(0, 4), bench.byte(0x466)]).toEqual([0x11, 0x02, 0x04, 0x06, 0x09]);
});

test.each([
  ['5153', 4],
  ['5154', 0],
])('0Bh in text on a %s makes the border %i', (monitor, border) => {
  const bench = benchIn(3, { monitor });
  bench.call({ ah: 0x0b, bx: 0x0004 });
  expect(bench.card.attribute[0x11]).toBe(border);
});

test('with no vertical sync the guest hangs, and the host does not', () => {
  const bench = benchIn(3, { faults: ['no-vertical-sync'] });
  bench.call({ ax: 0x1000 }, { seconds: 0.1 });
  expect(bench.outcome).toBe('hung');
});
