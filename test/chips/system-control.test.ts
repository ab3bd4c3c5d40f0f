import { describe, expect, test, vi } from 'vitest';
import { Keyboard } from '../../src/chips/keyboard.js';
import { Ppi } from '../../src/chips/ppi.js';
import { SystemControl } from '../../src/chips/system-control.js';
import { probe, timerRig } from './rig.js';

function rig(disketteDrives = 2) {
  const timer = timerRig();
  const irq = probe();
  const nmi = vi.fn();
  const keyboard = new Keyboard(timer.scheduler, irq);
  const control = new SystemControl({
    keyboard,
    timer: timer.pit,
    speaker: timer.speaker,
    disketteDrives,
    nmi,
  });
  const ppi = new Ppi(control);
  const portB = (...values) => values.forEach((value) => ppi.writePort(0x61, value));
  ppi.writePort(0x63, 0x99);
  portB(0x40);
  const nextCode = () => (portB(0xc0, 0x40), timer.passSeconds(0.002), ppi.readPort(0x60));
  return { ...timer, irq, nmi, keyboard, control, ppi, portB, nextCode };
}

describe('8255', () => {
  test('ports that are outputs read back, and a mode set clears them', () => {
    const { ppi } = rig();
    const read = () => [0x60, 0x61, 0x62].map((port) => ppi.readPort(port));
    ppi.writePort(0x63, 0x80);
    [0x12, 0x34, 0x56].forEach((value, i) => ppi.writePort(0x60 + i, value));
    ppi.writePort(0x63, 0x0f);
    ppi.writePort(0x63, 0x02);
    expect(read()).toEqual([0x12, 0x34, 0xd4]);
    ppi.writePort(0x63, 0x80);
    expect(read()).toEqual([0, 0, 0]);
  });

  test.each([
    [1, 0x0],
    [2, 0x4],
    [4, 0xc],
  ])('the switches tell of %i drives and an EGA, a half at a time', (drives, high) => {
    const { ppi, portB } = rig(drives);
    expect(ppi.readPort(0x62) & 15).toBe(0x0d);
    portB(0x48);
    expect(ppi.readPort(0x62) & 15).toBe(high);
  });

  test('timer 2 counts with its gate on and the speaker off, and shows on port C', () => {
    const { pit, ppi, portB, program, ticks } = rig();
    const latched = () => (pit.writePort(0x43, 0x80), pit.readPort(0x42) | (pit.readPort(0x42) << 8));
    program(0xb6, 1000);
    portB(0x41);
    const look = (wait) => (ticks(wait), [latched(), ppi.readPort(0x62) & 0x20]);
    expect([look(101), look(550)]).toEqual([
      [800, 0x20],
      [700, 0],
    ]);
  });
});

describe('keyboard', () => {
  test('port 60h repeats a code until bit 7 of port 61h is pulsed', () => {
    const { keyboard, ppi, irq, passSeconds, nextCode } = rig();
    keyboard.send(0x1e);
    keyboard.send(0x9e);
    for (let i = 0; i < 3; i++) {
      passSeconds(0.1);
      expect([ppi.readPort(0x60), irq.rises, keyboard.backlog]).toEqual([0x1e, 1, 2]);
    }
    expect([nextCode(), irq.rises, keyboard.backlog]).toEqual([0x9e, 2, 1]);
    expect([nextCode(), irq.level, keyboard.backlog]).toEqual([0, false, 0]);
  });

  test('a clock held low resets it, and it answers AAh', () => {
    const { keyboard, portB, passSeconds, nextCode, irq } = rig();
    portB(0x00);
    keyboard.send(0x1e);
    passSeconds(0.02);
    expect(irq.level).toBe(false);
    expect([nextCode(), nextCode()]).toEqual([0xaa, 0]);
  });

  test('a flood ends in the overrun code', () => {
    const { keyboard, nextCode } = rig();
    for (let i = 0; i < 1000; i++) keyboard.send(0x1e);
    const codes = Array.from({ length: keyboard.backlog }, nextCode);
    expect(codes).toEqual([...Array(63).fill(0x1e), 0xff]);
  });
});

test('a channel check is latched, and interrupts only through the NMI mask', () => {
  const { control, nmi, ppi, portB } = rig();
  control.channelCheck();
  expect([nmi.mock.calls.length, ppi.readPort(0x62) & 0x40]).toEqual([0, 0x40]);
  control.writePort(0xa0, 0x80);
  expect(nmi).toHaveBeenCalledOnce();
  portB(0x60);
  control.channelCheck();
  expect([nmi.mock.calls.length, ppi.readPort(0x62) & 0x40]).toEqual([1, 0]);
});
