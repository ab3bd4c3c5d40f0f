import { describe, expect, test } from 'vitest';
import { MemoryMap } from '../../src/bus/memory.js';
import { Dma } from '../../src/chips/dma.js';

function rig(index, mode, address, count) {
  const memory = new MemoryMap(0x40000);
  const refreshes = [];
  const held = [];
  const dma = new Dma(memory, {
    takeRefreshRequests: () => refreshes.pop() ?? 0,
    changed() {},
    holdBus: (clocks) => held.push(clocks),
  });
  [address, count].forEach((word, i) => {
    dma.writePort(2 * index + i, word & 0xff);
    dma.writePort(2 * index + i, word >> 8);
  });
  dma.writePort(0x0b, mode | index);
  dma.writePort(0x0a, index);
  const word = (port) => dma.readPort(port) | (dma.readPort(port) << 8);
  return {
    memory,
    refreshes,
    held,
    dma,
    channel: dma.channel(index),
    place: () => [word(2 * index), word(2 * index + 1)],
  };
}

describe('8237', () => {
  test('moves one byte more than its count, wraps within its page, then masks itself', () => {
    const { memory, dma, channel, place } = rig(2, 0x44, 0xffff, 1);
    dma.writePort(0x81, 2);
    expect([1, 2].map((byte) => (channel.transfer(byte), channel.terminalCount))).toEqual([false, true]);
    expect([memory.bytes[0x2ffff], memory.bytes[0x20000]]).toEqual([1, 2]);
    expect([channel.ready(), place()]).toEqual([false, [1, 0xffff]]);
    expect([dma.readPort(8), dma.readPort(8)]).toEqual([0x04, 0]);
  });

  test.each([
    [1, 0x83],
    [2, 0x81],
    [3, 0x82],
  ])('channel %i reads downwards from its page, and starts again by itself', (index, pagePort) => {
    const { memory, dma, channel } = rig(index, 0x78, 0x101, 1);
    memory.bytes.set([7, 8], 0x30100);
    dma.writePort(pagePort, 3);
    expect([0, 0, 0].map(channel.transfer)).toEqual([8, 7, 8]);
    expect(channel.ready()).toBe(true);
  });

  test('a verify counts and leaves memory alone', () => {
    const { memory, channel, place } = rig(2, 0x40, 0x100, 5);
    channel.transfer(9);
    expect([memory.bytes[0x100], place()]).toEqual([0, [0x101, 4]]);
  });

  test.each([
    ['the command register', 0x08, 0x04, 0x08],
    ['a single mask', 0x0a, 0x06, 0x0e],
    ['all the masks', 0x0f, 0x04, 0x0f],
    ['a master clear', 0x0d, 0, 0x0e],
  ])('%s stops a channel', (_, port, value, undo) => {
    const { dma, channel } = rig(2, 0x44, 0, 0);
    dma.writePort(port, value);
    expect(channel.ready()).toBe(false);
    dma.writePort(undo, 0);
    expect(channel.ready()).toBe(true);
  });

  test('the flip-flop can be cleared', () => {
    const { dma } = rig(1, 0x44, 0x1234, 0);
    dma.readPort(2);
    dma.writePort(0x0c, 0);
    expect(dma.readPort(2)).toBe(0x34);
  });

  test('a software request runs a whole block, while the CPU waits', () => {
    const { dma, held, place } = rig(1, 0x80, 0x100, 0x1ff);
    dma.writePort(0x09, 0x05);
    expect([dma.readPort(8), place(), held]).toEqual([0x02, [0x300, 0xffff], [5 * 0x200]]);
  });

  test('refresh cycles show in channel 0 when it is read', () => {
    const { dma, refreshes, place } = rig(0, 0x58, 0, 0xffff);
    refreshes.push(3 * 0x10000 + 5);
    expect([place(), dma.readPort(8)]).toEqual([[5, 0xfffa], 0x01]);
  });
});
