import { readFileSync } from 'node:fs';
import { Machine, SelfTest } from 'ega-pc';
import { describe, expect, test } from 'vitest';
import { fixture, lacks } from '../support/fixtures.js';

const read = (name) => readFileSync(fixture(name));
const [EGA_INFO, EGA_SWITCHES] = [0x487, 0x488];
const MONITOR_FOR_SWITCHES = '5153 5153 5154 5154 5151 5151 5153 5153 5154 5154 5151 5151'.split(' ');
const SPEEDS = [
  { cpu: '8088', mhz: 4.77 },
  { cpu: '8086', mhz: 8 },
];

describe.skipIf(lacks('ibm-ega.rom'))("IBM's EGA ROM", () => {
  const cases = MONITOR_FOR_SWITCHES.flatMap((monitor, switches) =>
    [64, 128, 256].flatMap((vram) => SPEEDS.map((speed) => ({ monitor, switches, vram, ...speed }))),
  );

  test.each(cases)('passes its cold self test: switches $switches, $vram K, $mhz MHz', (hardware) => {
    const selfTest = new SelfTest({ ...hardware, videoRom: read('ibm-ega.rom'), drawFrames: false });
    expect(selfTest.run()).toMatchObject({ passed: true, beeps: { long: 0, short: 0 } });
    const byteAt = (address) => selfTest.machine.readMemory(address, 1)[0];
    expect((((byteAt(EGA_INFO) >> 5) & 3) + 1) * 64).toBe(hardware.vram);
    expect(byteAt(EGA_SWITCHES)).toBe(0xf0 | hardware.switches);
  });

  test.skipIf(lacks('freedos-360k.img')).each([
    ['5154', 640, 350],
    ['5153', 640, 200],
    ['5151', 720, 350],
  ])('boots FreeDOS on a %s', (monitor, width, height) => {
    const pc = new Machine({
      monitor,
      videoRom: read('ibm-ega.rom'),
      drives: { A: read('freedos-360k.img') },
    });
    pc.runUntilText('A:\\>');
    pc.type('dir{Enter}');
    pc.runUntilText('242,688 bytes free');
    pc.runFor(0.1);
    const frame = pc.screen.frame();
    expect([frame.width, frame.height, frame.signalFault]).toEqual([width, height, undefined]);
    expect(new Set(new Uint32Array(frame.pixels.buffer))).toEqual(new Set([0xff000000, 0xffaaaaaa]));
  });

  test('takes mode 13h for 40-column text, and reports it', () => {
    const program = [0xb8, 0x13, 0x00, 0xcd, 0x10, 0xcd, 0x20]; // MOV AX,13h; INT 10h; INT 20h
    const drives = { C: { files: { 'MODE.COM': Uint8Array.from(program) } } };
    const pc = new Machine({ program: 'MODE.COM', drives, videoRom: read('ibm-ega.rom') });
    pc.runUntilExit();
    expect([pc.videoMode, pc.screen.cells().columns]).toEqual([0x13, 40]);
  });
});
