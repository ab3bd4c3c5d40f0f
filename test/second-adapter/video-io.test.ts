import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { machineRunning } from '../support/machines.js';
import { propertyRuns } from '../support/property.js';
import { interruptCaller, pixelAt } from './caller.js';

// MOV DX,0108h; MOV AH,9; INT 21h; RET; the text
const HELLO = [0xba, 0x08, 0x01, 0xb4, 0x09, 0xcd, 0x21, 0xc3, ...Buffer.from('Hello$')];

test.each([
  ['mda', '5154', 0x9, 'screen'],
  ['mda', '5154', 0x3, 'secondScreen'],
  ['cga', '5151', 0xb, 'screen'],
  ['cga', '5151', 0x5, 'secondScreen'],
  ['cga', '5151', 0x4, 'secondScreen'],
])('%s beside a %s with switches %i: DOS writes to %s', (secondAdapter, monitor, switches, primary) => {
  const pc = machineRunning(HELLO, { secondAdapter, monitor, switches });
  pc.runUntilExit();
  for (const name of ['screen', 'secondScreen']) {
    expect(pc[name].text().includes('Hello')).toBe(name === primary);
    expect(pc[name].frame().signalFault).toBeUndefined();
  }
});

describe('INT 42h on a CGA', () => {
  let pc, video;
  const print = (text, bx = 0) => [...Buffer.from(text)].forEach((code) => video({ ax: 0x0e00 | code, bx }));
  beforeAll(() => {
    const caller = interruptCaller({ secondAdapter: 'cga', monitor: '5151', switches: 5 });
    pc = caller.pc;
    video = (registers) => caller.call(0x42, registers);
  });

  test.each([0, 1, 2, 3, 4, 5, 6])('sets mode %i', (mode) => {
    const columns = [2, 3, 6].includes(mode) ? 80 : 40;
    video({ ax: mode });
    expect(video({ ax: 0x0f00 }).ax).toBe((columns << 8) | mode);
    const { width, height, signalFault } = pc.secondScreen.frame();
    expect([width, height, signalFault]).toEqual([columns * 8, 200, undefined]);
  });

  test('the teletype wraps, backs up, and scrolls in the attribute at the cursor', () => {
    video({ ax: 1 });
    video({ ax: 0x0600, bx: 0x1e00, cx: 0, dx: 0x1827 });
    video({ ax: 0x0200, bx: 0, dx: 0x1826 });
    print('abcx\bd');
    expect(pc.secondScreen.text().split('\n').slice(23)).toEqual([`${' '.repeat(38)}ab`, 'cd']);
    expect(pc.secondScreen.cells().cursor).toEqual({ row: 24, column: 2 });
    expect(video({ ax: 0x0800, bx: 0 }).ax).toBe(0x1e20);
  });

  test('pages keep their own text and cursor', () => {
    video({ ax: 3 });
    video({ ax: 0x0200, bx: 0x0200, dx: 0x0001 });
    video({ ax: 0x0958, bx: 0x0207, cx: 3 });
    expect(pc.secondScreen.text()).toBe('');
    video({ ax: 0x0502 });
    expect(pc.secondScreen.text()).toBe(' XXX');
    expect(video({ ax: 0x0300, bx: 0x0200 })).toMatchObject({ dx: 1, cx: 0x0607 });
  });

  test.each([4, 6])('mode %i: dots, and characters that scroll down and read back', (mode) => {
    video({ ax: mode });
    video({ ax: 0x0c01, cx: 101, dx: 51 });
    expect(video({ ax: 0x0d00, cx: 101, dx: 51 }).ax & 0xff).toBe(1);
    expect(pixelAt(pc.secondScreen.frame(), 101, 51)).toBe(mode === 4 ? 0x55ffff : 0xffffff);
    video({ ax: 0x0c81, cx: 101, dx: 51 });
    expect(video({ ax: 0x0d00, cx: 101, dx: 51 }).ax & 0xff).toBe(0);
    print('A\u007f', 2);
    video({ ax: 0x0702, bx: 0, cx: 0, dx: 0x0500 });
    const read = (dx) => (video({ ax: 0x0200, bx: 0, dx }), video({ ax: 0x0800 }).ax & 0xff);
    expect([0x0000, 0x0001, 0x0200].map(read)).toEqual([0, 0x7f, 0x41]);
  });

  test('sets the background and the palette', () => {
    video({ ax: 4 });
    video({ ax: 0x0b00, bx: 0x0001 });
    video({ ax: 0x0b00, bx: 0x0100 });
    video({ ax: 0x0c02, cx: 1, dx: 0 });
    const frame = pc.secondScreen.frame();
    expect([pixelAt(frame, 0, 0), pixelAt(frame, 1, 0)]).toEqual([0x0000aa, 0xaa0000]);
  });

  test('the bell sounds for about half a second', () => {
    const start = pc.seconds;
    print('\x07');
    expect(pc.seconds - start).toBeCloseTo(0.47, 1);
    expect(pc.readPort(0x61) & 3).toBe(0);
  });

  test('any call returns, with SI, DI and the stack as they were', () => {
    const word = fc.nat(0xffff);
    fc.assert(
      fc.property(fc.nat(0x11ff), fc.nat(0x7ff), fc.nat(0x1fff), word, word, (ax, bx, cx, dx, si) => {
        const { sp } = video({ ax: 0x1000 });
        expect(video({ ax, bx, cx, dx, si, di: si })).toMatchObject({ si, di: si, sp });
      }),
      propertyRuns(40),
    );
  });
});
