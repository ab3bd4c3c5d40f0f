import { describe, expect, test } from 'vitest';
import { Pic } from '../../src/chips/pic.js';
import { clock, probe } from './rig.js';

const EOI = 0x20;

function rig(icw1 = 0x13, words = [0x08, 0x09]) {
  const intr = probe();
  const { scheduler, pass } = clock();
  const pic = new Pic(scheduler, intr, { catchUp() {}, watch() {} });
  const command = (value) => (pic.writePort(0x20, value), pass(4));
  command(icw1);
  for (const word of words) pic.writePort(0x21, word);
  const raise = (...levels) => {
    for (const level of levels) for (const high of [false, true]) pic.input(level).set(high);
  };
  const read = (ocw3) => (command(ocw3), pic.readPort(0x20));
  return { pic, intr, pass, command, raise, requests: () => read(0x0a), inService: () => read(0x0b) };
}

describe('8259', () => {
  test('serves the highest request, and holds off its equals and lessers until EOI', () => {
    const { pic, intr, command, raise, requests, inService } = rig();
    raise(5, 3);
    expect(pic.acknowledge()).toBe(0x0b);
    expect([intr.level, requests(), inService()]).toEqual([false, 0x20, 0x08]);
    raise(3);
    expect(intr.level).toBe(false);
    raise(1);
    expect(pic.acknowledge()).toBe(0x09);
    command(EOI);
    expect([intr.level, inService()]).toEqual([false, 0x08]);
    command(EOI);
    expect(pic.acknowledge()).toBe(0x0b);
  });

  test('a masked request waits, until a moment after the mask is opened', () => {
    const { pic, intr, pass, raise, requests } = rig();
    pic.writePort(0x21, 0x04);
    raise(2);
    expect([intr.level, requests(), pic.readPort(0x21)]).toEqual([false, 0x04, 0x04]);
    pic.writePort(0x21, 0);
    expect(intr.level).toBe(false);
    pass(4);
    expect(intr.level).toBe(true);
  });

  test.each([
    ['edge', 0x13, false],
    ['level', 0x1b, true],
  ])('%s triggering, with a line that stays high', (_, icw1, again) => {
    const { pic, intr, command, raise } = rig(icw1);
    raise(2);
    pic.acknowledge();
    command(EOI);
    expect(intr.level).toBe(again);
  });

  test('a request that goes away gives level 7, with nothing in service', () => {
    const { pic, intr, raise, inService } = rig();
    raise(4);
    pic.input(4).set(false);
    expect([intr.level, pic.acknowledge(), inService()]).toEqual([false, 0x0f, 0]);
  });

  test('ICW1 clears the mask and forgets edges', () => {
    const { pic, intr, command, raise } = rig();
    pic.writePort(0x21, 0xff);
    raise(1);
    command(0x13);
    expect([intr.level, pic.readPort(0x21)]).toEqual([false, 0]);
  });

  test.each([
    [0x12, [0x57]],
    [0x13, [0x57, 0x01]],
    [0x10, [0x57, 0x04]],
    [0x11, [0x57, 0x04, 0x01]],
  ])('ICW1 = %i takes just the words that it announces', (icw1, words) => {
    const { pic, raise } = rig(icw1, words);
    expect(pic.readPort(0x21)).toBe(0);
    pic.writePort(0x21, 0xf0);
    raise(1);
    expect([pic.readPort(0x21), pic.acknowledge()]).toEqual([0xf0, 0x51]);
  });

  test('a specific EOI ends the level that it names', () => {
    const { pic, command, raise, inService } = rig();
    for (const level of [6, 2]) {
      raise(level);
      pic.acknowledge();
    }
    command(0x66);
    expect(inService()).toBe(0x04);
  });

  test.each([
    ['on a non-specific EOI', [0xa0]],
    ['on a specific EOI', [0xe4]],
    ['by setting the priority', [EOI, 0xc4]],
  ])('rotates %s', (_, commands) => {
    const { pic, command, raise } = rig();
    raise(4);
    pic.acknowledge();
    commands.forEach(command);
    raise(0, 4, 5);
    const order = [0, 1, 2].map(() => [pic.acknowledge() - 8, command(EOI)][0]);
    expect(order).toEqual([5, 0, 4]);
  });

  test('automatic EOI leaves nothing in service, and can rotate', () => {
    const { pic, command, raise, inService } = rig(0x13, [0x08, 0x03]);
    command(0x80);
    raise(1, 3);
    expect([pic.acknowledge(), inService()]).toEqual([0x09, 0]);
    raise(1);
    expect(pic.acknowledge()).toBe(0x0b);
  });

  test('special mask mode lets lower levels past one that is masked', () => {
    const { pic, intr, command, raise, inService } = rig();
    raise(2);
    pic.acknowledge();
    pic.writePort(0x21, 0x04);
    raise(6);
    expect(intr.level).toBe(false);
    command(0x68);
    expect(pic.acknowledge()).toBe(0x0e);
    command(EOI);
    expect(inService()).toBe(0x04);
  });

  test('a poll acknowledges, once', () => {
    const { pic, command, raise, inService } = rig();
    command(0x0c);
    expect(pic.readPort(0x20) & 0x80).toBe(0);
    raise(3);
    command(0x0c);
    expect([pic.readPort(0x20), pic.readPort(0x20), inService()]).toEqual([0x83, 0, 0x08]);
  });
});
