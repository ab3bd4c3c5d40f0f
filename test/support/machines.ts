import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
// The built library: a whole machine runs several times faster bundled than as separate modules.
import { Machine } from 'ega-pc';

export const programPath = (name) => fileURLToPath(new URL(`../programs/${name}`, import.meta.url));

/** A machine that will run one of test/programs, or these bytes, from a drive in memory. */
export function machineRunning(program, options = {}) {
  const bytes = typeof program === 'string' ? readFileSync(programPath(program)) : program;
  return new Machine({
    program: 'TEST.COM',
    drives: { C: { files: { 'TEST.COM': Uint8Array.from(bytes) } } },
    ...options,
  });
}

export const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** The clock, registers, memory and picture, for comparing two machines. */
export function fingerprint(pc) {
  return {
    seconds: pc.seconds,
    registers: pc.registers,
    ram: digest(pc.board.memory.bytes),
    frame: digest(pc.screen.frame({ border: true }).pixels),
    state: digest(pc.save()),
  };
}
