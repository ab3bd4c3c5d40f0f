import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { saveState } from '../../src/bus/state.js';
import { PitCounter } from '../../src/chips/pit-counter.js';
import { propertyRuns } from '../support/property.js';
import { timerRig } from './rig.js';

/** Counter 2, programmed for both bytes. `wave` gives OUT after each of some ticks. */
function counter2(mode, count, { gate = true, bcd = 0 } = {}) {
  const rig = timerRig();
  const { pit } = rig;
  pit.setToneGate(gate);
  rig.program(0xb0 | (mode << 1) | bcd, count);
  const each = (ticks, look) => Array.from({ length: ticks }, () => (rig.ticks(1), look()));
  const read = () => pit.readPort(0x42) | (pit.readPort(0x42) << 8);
  return {
    ...rig,
    read,
    wave: (ticks) => each(ticks, () => (pit.toneOutput ? '-' : '_')).join(''),
    counts: (ticks) => each(ticks, read),
    trigger: () => [false, true].forEach((level) => pit.setToneGate(level)),
  };
}

/** Serves IRQ0 as a handler would, looking every 10 ticks, and returns how often it came. */
function interruptsIn({ intr, pic, ticks }, total) {
  let count = 0;
  for (let i = 0; i < total; i += 10) {
    ticks(10);
    if (!intr.level) continue;
    if (pic.acknowledge() === 8) count++;
    pic.writePort(0x20, 0x20);
  }
  return count;
}

describe("8253 against the data sheet's wave forms", () => {
  test.each([
    [0, 4, '____--------'],
    [2, 4, '---_---_---_'],
    [3, 4, '--__--__--__'],
    [3, 5, '---__---__--'],
    [4, 4, '----_-------'],
    [1, 4, '------------'],
    [5, 4, '------------'],
  ])('mode %i, count %i', (mode, count, wave) => {
    expect(counter2(mode, count).wave(12)).toBe(wave);
  });

  test.each([
    [1, '__', '____---'],
    [5, '--', '----_--'],
    [2, '--', '---_---'],
    [3, '--', '--__--_'],
  ])('in mode %i each rise of the gate starts the count again', (mode, before, after) => {
    const { trigger, wave } = counter2(mode, 4);
    trigger();
    expect(wave(2)).toBe(before);
    trigger();
    expect(wave(7)).toBe(after);
  });

  test.each([0, 2, 3, 4])('in mode %i a low gate stops the count', (mode) => {
    expect(counter2(mode, 100, { gate: false }).counts(3)).toEqual([100, 100, 100]);
  });

  test.each([2, 3])('in mode %i a low gate raises OUT at once', (mode) => {
    const { pit, wave } = counter2(mode, 2);
    expect(wave(2)).toBe('-_');
    pit.setToneGate(false);
    expect(pit.toneOutput).toBe(true);
  });

  test.each([
    [2, '-_-_-_-_'],
    [3, '_-_-_-_-'],
  ])('in mode %i a new count waits for the next reload', (mode, expected) => {
    const { wave, writeCount } = counter2(mode, 4);
    wave(1);
    writeCount(2, 2);
    expect(wave(8)).toBe(expected);
  });

  test('the counts that can be read', () => {
    expect(counter2(0, 2).counts(5)).toEqual([2, 1, 0, 0xffff, 0xfffe]);
    expect(counter2(2, 3).counts(5)).toEqual([3, 2, 1, 3, 2]);
    expect(counter2(3, 5).counts(7)).toEqual([5, 4, 2, 5, 2, 5, 4]);
    expect(counter2(3, 0).counts(2)).toEqual([0, 0xfffe]);
  });

  test('BCD counts in decimal, and 0 is 10,000', () => {
    expect(counter2(0, 0x0101, { bcd: 1 }).counts(3)).toEqual([0x101, 0x100, 0x99]);
    const { ticks, wave, read } = counter2(0, 0, { bcd: 1 });
    ticks(9999);
    expect(wave(3)).toBe('_--');
    expect(read()).toBe(0x9999);
  });

  test('a latch holds until it is read, and a second one is ignored', () => {
    const { pit, ticks, read } = counter2(0, 1000);
    for (let i = 0; i < 2; i++) {
      ticks(11);
      pit.writePort(0x43, 0x80);
    }
    expect([read(), read()]).toEqual([990, 979]);
  });

  test('one byte alone loads and reads that half', () => {
    const { pit, ticks } = timerRig();
    pit.writePort(0x43, 0xa0);
    pit.writePort(0x42, 0x12);
    ticks(3);
    expect([pit.readPort(0x42), pit.readPort(0x42)]).toEqual([0x11, 0x11]);
  });

  test('in mode 0 the first byte of a count stops the counter', () => {
    const { pit, wave } = counter2(0, 3);
    wave(2);
    pit.writePort(0x42, 2);
    expect(wave(5)).toBe('_____');
    pit.writePort(0x42, 0);
    expect(wave(4)).toBe('___-');
  });

  test('reads and writes share a flip-flop', () => {
    const { pit, ticks } = counter2(0, 0xbeef, { gate: false });
    ticks(2);
    expect(pit.readPort(0x42)).toBe(0xef);
    pit.writePort(0x42, 0xaa);
    expect(pit.readPort(0x42)).toBe(0xef);
    pit.writePort(0x43, 0xb0);
    pit.writePort(0x42, 0xaa);
    expect(pit.readPort(0x42)).toBe(0x55);
  });

  test('one long step ends where many single ticks do', () => {
    const action = fc.record({
      kind: fc.nat(3),
      value: fc.oneof(fc.nat(9), fc.nat(255)),
      ticks: fc.nat(300),
    });
    fc.assert(
      fc.property(fc.array(action, { minLength: 20, maxLength: 40 }), (actions) => {
        const [leaping, stepping] = [new PitCounter(), new PitCounter()];
        for (const { kind, value, ticks } of actions) {
          for (const counter of [leaping, stepping]) {
            if (kind === 0) counter.writeControl(value | 0x10);
            else if (kind === 1) counter.setGate(value % 3 > 0);
            else counter.write(value, counter.tick + 1);
          }
          let high = 0;
          for (let i = 0; i < ticks; i++) high += stepping.advance(stepping.tick + 1);
          expect(leaping.advance(stepping.tick)).toBe(high);
          expect(saveState(leaping)).toEqual(saveState(stepping));
        }
      }),
      propertyRuns(60),
    );
  });
});

describe('IRQ0', () => {
  test.each([0x3c, 0x3e])('control word %i, with its spare mode bit set, repeats', (control) => {
    const rig = timerRig();
    rig.program(control, 100);
    interruptsIn(rig, 20);
    expect(interruptsIn(rig, 1000)).toBe(10);
  });

  test('mode 0 interrupts again for a new count with no control word', () => {
    const rig = timerRig();
    rig.program(0x30, 100);
    expect(interruptsIn(rig, 70_000)).toBe(1);
    rig.writeCount(0, 100);
    expect(interruptsIn(rig, 1000)).toBe(1);
  });

  test('comes at the very clock of the edge', () => {
    const { program, pass, intr } = timerRig();
    program(0x30, 100);
    pass(101 * 4 - 1);
    expect(intr.level).toBe(false);
    pass(1);
    expect(intr.level).toBe(true);
  });

  test('a request that is not served is withdrawn in the low half of a square wave', () => {
    const { program, ticks, intr } = timerRig();
    program(0x36, 1000);
    const levels = [1100, 500, 500].map((wait) => (ticks(wait), intr.level));
    expect(levels).toEqual([true, false, true]);
  });

  test('while masked it costs no events, yet the request is there when looked for', () => {
    const { program, ticks, pic, intr } = timerRig();
    pic.writePort(0x21, 0x01);
    program(0x34, 50);
    expect(ticks(100_010)).toBe(1);
    expect(pic.readPort(0x20)).toBe(0x01);
    pic.writePort(0x21, 0);
    ticks(1);
    expect(intr.level).toBe(true);
  });

  test.each([0x34, 0x36])(
    'at the highest rate of control word %i, an unserved one costs few events',
    (control) => {
      const { program, ticks, intr } = timerRig();
      program(control, 2);
      expect(ticks(1_000_000)).toBeLessThan(6);
      expect(intr.level).toBe(true);
    },
  );
});

test('counters 1 and 2 schedule nothing, and refresh is told as a period', () => {
  const { program, pit, ticks } = timerRig();
  program(0xb6, 2);
  program(0x74, 18);
  expect(ticks(18_001)).toBe(1);
  expect([pit.refreshPeriod, pit.takeRefreshRequests()]).toEqual([72, 1000]);
});
