import { describe, expect, it } from 'vitest';
import { DATA, Rig } from './rig.js';

const XT_MHZ = 4.772727;
const XT_REFRESH_PERIOD = 72;

// Michael Abrash timed these on a 4.77 MHz PC: Zen of Assembly Language, by listing. Each is done 1,000 times.
describe('an 8088 with memory refresh takes the time of a real PC', () => {
  const looped = (hex) => hex + 'E2' + (0xfe - hex.split(' ').length).toString(16);

  it.each([
    ['2-8', 'mov al,[n]', 'A0 00 F0'.repeat(1000), 3.627],
    ['4-5', 'shr ax,1', 'D1 E8'.repeat(1000), 1.81],
    ['4-6', 'mul ax; shr ax,1', 'F7 E0 D1 E8'.repeat(1000), 25.14],
    ['9-14', 'lodsb; cbw; stosw; loop', looped('AC 98 AB'), 10.06],
    ['9-15', 'lodsb; sub ah,ah; stosw; loop', looped('AC 28 E4 AB'), 11.31],
    ['10-4', 'inc di; inc di; cmp ax,[di]; jae', '47 47 3B 05 73 FA', 10.07],
    ['10-9', 'rep stosb', 'F3 AA', 2.17],
    ['13-9', 'lodsw; shl ax,1; adc dx,bx; loop', looped('AD D1 E0 11 DA'), 10.8],
    ['15-5', 'add word [n],100h', '81 06 00 F0 00 01'.repeat(1000), 10.05],
  ])('%s: %s', (_, __, hex, microseconds) => {
    const rig = new Rig(hex, { model: '8088', cx: 1000 });
    rig.setWords(DATA, 2000, [1]);
    rig.cpu.setRefreshPeriod(XT_REFRESH_PERIOD);
    expect(Math.abs(rig.finish() / XT_MHZ / 1000 / microseconds - 1)).toBeLessThan(0.01);
  });
});

describe('a device', () => {
  /** The clocks, from the instruction's start with a full queue, at which it is touched; then its end. */
  function touches(hex, waitStates, registers) {
    const rig = new Rig('F6 E3' + hex, { ds: 0xb800, ...registers }).step();
    const start = rig.scheduler.now;
    const clocks = [];
    const touch = () => clocks.push(rig.scheduler.now - start);
    const awaitCycle = () => rig.scheduler.spend(waitStates);
    rig.ports.map(0, 1, { readPort: touch, writePort: touch });
    rig.memory.mapDevice(0xb8000, 0x4000, { awaitCycle, read: touch, write: touch });
    rig.step();
    return [...clocks, rig.scheduler.now - start];
  }

  it("sees a port cycle at its last T3, after the XT's wait state", () => {
    expect(touches('EC', 0)).toEqual([8, 9]); // in al,dx
    expect(touches('EF', 0)).toEqual([9, 14, 14]); // out dx,ax
  });

  it("on a card takes two cycles for a word, each with the card's wait states", () => {
    expect(touches('AD', 0)).toEqual([8, 12, 16]); // lodsw
    expect(touches('AD', 10)).toEqual([18, 32, 36]);
  });

  it('may end the burst', () => {
    const rig = new Rig('EE 40 40');
    rig.ports.map(0, 0, { writePort: () => rig.scheduler.endBurstBy(rig.scheduler.now) });
    expect(rig.runFor(1000).r.ip).toBe(1);
  });
});

it('shows accesses to an observer that is set between instructions', () => {
  const rig = new Rig('AC AC').step();
  const seen = [];
  rig.memory.observe((address) => seen.push(address));
  rig.runFor(100);
  expect(seen).toEqual([(DATA << 4) + 1]);
});

it('makes progress however often refresh is asked for', () => {
  const rig = new Rig('40 EB FD');
  rig.cpu.setRefreshPeriod(1);
  expect(rig.runFor(10_000).r.ax).toBeGreaterThan(100);
});
