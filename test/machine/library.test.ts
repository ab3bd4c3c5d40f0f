import { InputError, Machine } from 'ega-pc';
import { expect, test } from 'vitest';
import { fingerprint, machineRunning } from '../support/machines.js';

const setMode = (mode) => [0xb8, mode, 0x00, 0xcd, 0x10];
/** Prints the text through DOS and ends. */
const printing = (before, text) => [
  ...before,
  0xba,
  before.length + 8,
  0x01,
  0xb4,
  0x09,
  0xcd,
  0x21,
  0xc3,
  ...Buffer.from(`${text}$`),
];

test.each([
  [{ monitor: '5155' }, 'monitor cannot be "5155"; choose from 5154, 5153, 5151'],
  [{ monitor: 5154 }, 'monitor cannot be 5154; choose from "5154"'],
  [{ ram: '64' }, 'ram cannot be "64"'],
  [{ drives: { A: 'dos.img' } }, 'drive A must be a Uint8Array'],
  [{ drives: { A: new ArrayBuffer(368_640) } }, 'drive A must be a Uint8Array'],
  [{ videoRom: 'ega.rom' }, 'videoRom must be a Uint8Array'],
  [{ drives: { C: { files: { 'A.COM': 'x' } } }, program: 'A.COM', args: ['a'] }, 'args must be a string'],
  [{ vram: 32 }, 'vram cannot be 32'],
  [{ ram: 100 }, 'a multiple of 16 from 64 to 640'],
  [{ mhz: NaN }, 'mhz cannot be NaN'],
  [{ switches: 12 }, 'switches cannot be 12'],
  [{ faults: ['smoke'] }, 'fault cannot be "smoke"'],
  [{ secondAdapter: 'cga' }, 'use mda'],
  [{ date: '1984-02-30' }, 'date 1984-02-30'],
  [{ date: '1979-12-31' }, 'from 1980'],
  [{ drives: { AB: { files: {} } } }, '"AB" is not a drive'],
  [{ program: 'NONE.COM', drives: { C: { files: {} } } }, 'NONE.COM is not in'],
  [{ videoRom: new Uint8Array(16384) }, 'signature'],
  [{ videoRom: Uint8Array.of(0x55, 0xaa, 0x20) }, 'header says 16384'],
  [{ systemRom: new Uint8Array(8192) }, 'no jump'],
])('%j is refused', (options, cause) => {
  expect(() => new Machine(options)).toThrow(InputError);
  expect(() => new Machine(options)).toThrow(cause);
});

test('a command tail that DOS cannot hold is refused', () => {
  expect(() => machineRunning([0xc3], { args: 'x'.repeat(126) })).toThrow('DOS allows 125');
});

test('a byte-reversed video ROM is turned round', () => {
  const image = new Uint8Array(2048).map((_, i) => i * 7);
  image.set([0x55, 0xaa, 4]);
  expect(new Machine({ videoRom: image.toReversed() }).readMemory(0xc0000, 2048)).toEqual(image);
});

test.each([3, 4, 6, 0x0d, 0x0e, 0x10])('the text of mode %i can be read', (mode) => {
  const pc = machineRunning(printing(setMode(mode), 'Hello, mode!\r\n  two'));
  pc.runUntilExit();
  expect(pc.screen.text()).toBe('Hello, mode!\n  two');
  expect(pc.videoMode).toBe(mode);
});

test('a frame that is given back is reused if it fits, and shows the same as a new one', () => {
  const pc = machineRunning('machine/BUSY.COM');
  pc.runFor(0.5);
  const old = pc.screen.frame();
  pc.runFor(0.1);
  const reused = pc.screen.frame({ reuse: old });
  expect(reused.pixels.buffer).toBe(old.pixels.buffer);
  expect(Buffer.compare(reused.pixels, pc.screen.frame().pixels)).toBe(0);
  expect(pc.screen.frame({ reuse: old, border: true }).pixels.buffer).not.toBe(old.pixels.buffer);
});

test('text is found across the right edge, with its trailing space, and by pattern', () => {
  const pc = machineRunning(printing(setMode(3), `${'.'.repeat(77)}wrapped? `));
  pc.runUntilText('wrapped? ');
  expect(pc.shows(/^pped\?$/m)).toBe(true);
  expect(pc.shows('unwrapped')).toBe(false);
});

test('memory, ports and registers can be read and written', () => {
  const pc = machineRunning([0xeb, 0xfe]);
  pc.runFor(1);
  pc.writePort(0x3d4, 0x0e);
  pc.writePort(0x3d5, 0x12);
  expect(pc.readPort(0x3d5)).toBe(0x12);
  const { cs, ip } = pc.registers;
  expect(pc.readMemory(cs * 16 + ip, 2)).toEqual(Uint8Array.of(0xeb, 0xfe));
  pc.writeMemory(cs * 16 + 0x200, [0xcd, 0x21]);
  pc.setRegisters({ ax: 0x4c2a, ip: 0x200 });
  expect(pc.runUntilExit()).toBe(42);
});

test('standard input is bytes, unchanged', () => {
  const input = Uint8Array.from({ length: 3000 }, (_, i) => i * 11);
  const chunks = [];
  const pc = machineRunning('machine/CAT.COM', {
    input,
    onOutput: (bytes, stream) => stream === 'stdout' && chunks.push(...bytes),
  });
  pc.runUntilExit();
  expect(Uint8Array.from(chunks)).toEqual(input);
});

test('a path in place of bytes is refused', () => {
  expect(() => Machine.restore('a.state')).toThrow(InputError);
  expect(() => new Machine().mount('A', 'dos.img')).toThrow(InputError);
});

test('the reset switch runs the program again', () => {
  const pc = machineRunning(printing([], 'once '));
  pc.runUntilExit();
  pc.reset();
  expect(pc.exitStatus).toBeUndefined();
  pc.runUntilExit();
  expect(pc.output).toBe('once once ');
});

test('slicing, drawing, listening and looking do not change the run', () => {
  const plain = machineRunning('machine/BUSY.COM', { drawFrames: false });
  const watched = machineRunning('machine/BUSY.COM');
  watched.listen(48_000);
  for (let i = 1; watched.seconds < 1.5; i++) {
    watched.runFor((i % 17) * 0.0003 + 0.000001);
    if (i % 40 === 0)
      [watched.screen.frame(), watched.screen.text(), watched.takeSound(), watched.save()].forEach(Object);
  }
  plain.runFor(watched.seconds);
  expect({ ...fingerprint(plain), frame: '' }).toEqual({ ...fingerprint(watched), frame: '' });
});

test('a day at the prompt rolls the date over and keeps the clock', () => {
  const pc = new Machine({ date: '1999-12-31T12:00:00', drawFrames: false });
  pc.runFor(24 * 60 * 60);
  pc.type('echo.|date{Enter}echo.|time{Enter}echo done{Enter}');
  pc.runUntilText(/^done$/m);
  expect(pc.screen.text()).toMatch(/1-01-2000/);
  expect(pc.screen.text()).toMatch(/12:00:0[012]/);
  expect(pc.save().length).toBeLessThan(100_000);
});
