import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadState, saveState } from '../../src/bus/state.js';
import { propertyRuns } from '../support/property.js';
import { Bench } from './bench.js';
import { hardwareOf, session } from './session.js';

const byte = fc.oneof(fc.constantFrom(0, 1, 0xff), fc.nat(0xff), fc.nat(0x13));
const word = fc.tuple(byte, byte).map(([high, low]) => (high << 8) | low);
const registers = fc.record({ ah: fc.nat(0x14), al: byte, bx: word, cx: word, dx: word, bp: word, es: word });
const videoField = fc.oneof(
  fc.integer({ min: 0x449, max: 0x466 }),
  fc.constantFrom(0x410, 0x484, 0x485, 0x486, 0x487, 0x488, 0x4a8, 0x4ab),
);
const hostileCall = fc.record({ registers, pokes: fc.array(fc.tuple(videoField, byte), { maxLength: 6 }) });

test('no call and no data area makes the host throw or hang', () => {
  const property = fc.property(
    fc.nat(47),
    fc.array(hostileCall, { minLength: 10, maxLength: 30 }),
    (seed, calls) => {
      const bench = new Bench(hardwareOf(seed)).boot();
      for (const { registers, pokes } of calls) {
        for (const [address, value] of pokes) bench.poke(address, value);
        const { sp } = bench.call(registers, { seconds: 0.2 });
        expect(Number.isSafeInteger(bench.board.scheduler.now)).toBe(true);
        if (bench.outcome === 'returned') expect(sp).toBe(0xfffe);
      }
    },
  );
  fc.assert(property, propertyRuns(20));
});

test('a step entered with any registers and stack does not make the host throw or hang', () => {
  const start = fc.record({
    ip: fc.integer({ min: 0x100, max: 0x2ff }).map((step) => 2 * step),
    ax: word,
    bx: word,
    cx: word,
    dx: word,
    si: word,
    di: word,
    sp: word,
  });
  const property = fc.property(fc.array(start, { minLength: 40, maxLength: 40 }), (starts) => {
    const bench = new Bench().boot();
    for (const registers of starts) {
      Object.assign(bench.guest.registers, registers, { cs: 0xc000 });
      bench.run(0.002);
      expect(Number.isSafeInteger(bench.board.scheduler.now)).toBe(true);
    }
  });
  fc.assert(property, propertyRuns(10));
});

test('a call can be finished by another machine, restored in the middle of it', () => {
  const [first, second] = [new Bench(hardwareOf(0)).boot(), new Bench(hardwareOf(0))];
  let interrupted = 0;
  for (const call of session(0, 120)) {
    call.before?.(first);
    first.begin(call.registers, call.type);
    first.run(0.0002);
    if (first.outcome !== 'hung') continue;
    interrupted++;
    loadState(second.board, saveState(first.board));
    expect(second.run(60)).toEqual(first.run(60));
    expect(second.clocks).toBe(first.clocks);
    expect(Buffer.compare(second.board.memory.bytes, first.board.memory.bytes)).toBe(0);
  }
  expect(interrupted).toBeGreaterThan(20);
});
