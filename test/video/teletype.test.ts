import { describe, expect, test } from 'vitest';
import { benchIn, SCRATCH } from './bench.js';

const codes = (text) => [...text].map((character) => character.charCodeAt(0));
const type = (bench, text) => codes(text).forEach((al) => bench.call({ ah: 0x0e, al }));
const row = (bench, index, length) =>
  String.fromCharCode(...bench.bytes(0xb8000 + index * 160, 2 * length).filter((_, i) => i % 2 === 0));

describe.each([false, true])('teletype, with INT 10h hooked: %s', (hooked) => {
  const start = () => {
    const bench = benchIn(3);
    if (hooked) bench.hook(0x10);
    return bench;
  };

  test('obeys return, line feed and backspace', () => {
    const bench = start();
    type(bench, '\bab\bc\nd\re');
    expect([row(bench, 0, 3), row(bench, 1, 3), bench.word(0x450)]).toEqual(['ac ', 'e d', 0x0101]);
  });

  test('wraps, and scrolls in the attribute under the cursor', () => {
    const bench = start();
    bench.poke(0xb8000 + 24 * 160 + 1, 0x1e);
    bench.call({ ah: 2, dx: 0x184f });
    type(bench, 'xy');
    expect([row(bench, 23, 80).at(-1), row(bench, 24, 2)]).toEqual(['x', 'y ']);
    expect(bench.word(0xb8000 + 3998)).toBe(0x1e20);
  });

  test('preserves every register', () => {
    const registers = { ax: 0x0e41, bx: 1, cx: 2, dx: 3, si: 4, di: 5, bp: 6, ds: 7, es: 8, sp: 0x100 };
    expect(start().call(registers)).toMatchObject(registers);
  });
});

test('a hook sees the calls that the teletype makes', () => {
  const bench = benchIn(3);
  bench.call({ ah: 2, dx: 0x1800 });
  bench.hook(0x10);
  type(bench, 'a\n');
  expect(bench.hooked.map(({ ax }) => ax >> 8)).toEqual([0x0e, 0x0a, 0x02, 0x0e, 0x08, 0x06]);
});

test('the bell opens the speaker gate for a quarter of a second at 8 MHz', () => {
  const bench = benchIn(3);
  bench.call({ ax: 0x0e07 }, { seconds: 0.25 });
  expect(bench.guest.inByte(0x61) & 3).toBe(3);
  bench.run(0.1);
  expect([bench.outcome, bench.guest.inByte(0x61) & 3, bench.word(0x450)]).toEqual(['returned', 0, 0]);
});

describe('write string', () => {
  const write = (al, text, cx, dx = 0x0102) => {
    const bench = benchIn(3);
    bench.guest.writeBlock(SCRATCH, 0, codes(text));
    bench.call({ ah: 0x13, al, bl: 0x1e, cx, dx, es: SCRATCH });
    return bench;
  };

  test.each([
    [0, 0x0000],
    [1, 0x0104],
  ])('with AL = %i uses BL and leaves the cursor at %i', (al, cursor) => {
    const bench = write(al, 'hi', 2);
    expect([...bench.bytes(0xb80a4, 4), bench.word(0x450)]).toEqual([0x68, 0x1e, 0x69, 0x1e, cursor]);
  });

  test('takes an attribute after every character but a control', () => {
    const bench = write(3, 'a\x01\rb\x02', 3);
    expect([bench.word(0xb80a4), bench.word(0xb80a0), bench.word(0x450)]).toEqual([0x0161, 0x0262, 0x0101]);
  });

  test('scrolls at the end of the screen', () => {
    const bench = write(1, 'ab', 2, 0x184f);
    expect([row(bench, 23, 80).at(-1), row(bench, 24, 1), bench.word(0x450)]).toEqual(['a', 'b', 0x1801]);
  });

  test('does nothing with AL above 3', () => {
    expect(row(write(4, 'hi', 2), 1, 4)).toBe('    ');
  });
});

describe('the alternate print screen', () => {
  const start = () => {
    const bench = benchIn(3);
    bench.call({ ax: 0x1112 });
    bench.call({ ah: 0x12, bl: 0x20 });
    bench.call({ ah: 2, dx: 0x2a00 });
    type(bench, 'end');
    return bench;
  };

  test('prints all 43 rows and puts the cursor back', () => {
    const bench = start();
    bench.call({}, { type: 5, seconds: 20 });
    const lines = String.fromCharCode(...bench.printed).split('\r\n');
    expect([lines.length, lines[43]]).toEqual([45, 'end'.padEnd(80)]);
    expect([bench.word(0x450), bench.byte(0x500)]).toEqual([0x2a03, 0]);
  });

  test('stops at a printer error', () => {
    const bench = start();
    bench.guest.writeBlock(SCRATCH, 0, [0xb4, 0x20, 0xcf]); // MOV AH,20h (out of paper); IRET
    bench.guest.setVector(0x17, { segment: SCRATCH, offset: 0 });
    bench.call({}, { type: 5 });
    expect([bench.word(0x450), bench.byte(0x500)]).toEqual([0x2a03, 0xff]);
  });
});
