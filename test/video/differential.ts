// Runs sessions under our ROM and a dump side by side. It is bundled, since it is too slow under vitest.
import { SelfTest } from '../../src/index.js';
import { Bench } from './bench.js';
import { play } from './observe.js';

export { digests } from './observe.js';

const hex = (value) => value.toString(16).toUpperCase();

/** Adds a session to `result`: its calls, its first difference, and our time over theirs by kind of call. */
export function compare(videoRom, seed, calls, result) {
  const theirs = play(seed, calls, videoRom);
  let index = 0;
  for (const ours of play(seed, calls)) {
    const reference = theirs.next().value;
    const difference = differenceBetween(ours.seen, reference.seen);
    if (difference) {
      const registers = Object.entries(ours.call.registers).map(([name, value]) => `${name}=${hex(value)}`);
      result.differences.push(
        `seed ${seed}, call ${index}, mode ${hex(ours.mode)}, ${registers.join(' ')}: ${difference}`,
      );
      return;
    }
    index++;
    result.calls++;
    if (ours.seen.outcome !== 'returned') return;
    (result.timeRatios[kindOf(ours)] ??= []).push(ours.clocks / reference.clocks);
  }
}

export function stateAfterBoot(options) {
  const bench = new Bench(options).boot();
  const { sequencer, crtc, graphics, attribute } = bench.card;
  const fields = [bench.byte(0x410), ...bench.bytes(0x449, 30), ...bench.bytes(0x484, 5)];
  return { outcome: bench.outcome, fields, sequencer, crtc, graphics, attribute };
}

/** IBM's ROM never shows its code, which is in BL as it reaches C000:0448. */
export function ibmVerdict(options) {
  const test = new SelfTest({ ...options, drawFrames: false });
  const { cpu } = test.machine.board;
  let code;
  const run = () => (code = hex(cpu.registers.bl).padStart(2, '0'));
  cpu.addTraps(new Map([[0xc0448, { name: 'failure', run }]]));
  const { beeps } = test.run();
  return { code, beeps };
}

function differenceBetween(ours, theirs) {
  for (const [name, value] of Object.entries(ours)) {
    const other = theirs[name];
    if (typeof value === 'string') {
      if (value !== other) return `${name}\n  ours   ${value}\n  theirs ${other}`;
    } else if (Buffer.compare(value, other) !== 0) {
      const at = value.findIndex((byte, i) => byte !== other[i]);
      return `${name} at ${hex(at)}: ours ${hex(value[at])}, theirs ${hex(other[at])}`;
    }
  }
  return undefined;
}

function kindOf({ call, mode }) {
  if (call.type !== 0x10) return 'print screen';
  const service = Math.min(call.registers.ah ?? call.registers.ax >> 8, 0x14);
  const format = mode > 7 ? 'planar' : mode >= 4 && mode <= 6 ? 'CGA' : 'text';
  return `${hex(service).padStart(2, '0')}h ${format}`;
}
