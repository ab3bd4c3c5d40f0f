/**
 * Holds the CPU against instruction vectors captured from a real 8086: a gzipped file of JSON lines for
 * each opcode, in the folder that EGA_PC_VECTORS names. Arguments choose files: `F6.7 A4`.
 */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { type Vector, VectorBench } from './cpu-vectors-bench.js';

const SUFFIX = '.jsonl.gz';
const LEAST_EXACT_SHARE = 0.9;
const LARGEST_OPCODE_ERROR = 0.02;
const FAULTS_SHOWN_PER_OPCODE = 3;

interface Tally {
  readonly opcode: string;
  vectors: number;
  right: number;
  exactClocks: number;
  exactQueue: number;
  clocks: number;
  chipClocks: number;
}

function tallyFile(bench: VectorBench, folder: string, opcode: string): Tally {
  const tally = { opcode, vectors: 0, right: 0, exactClocks: 0, exactQueue: 0, clocks: 0, chipClocks: 0 };
  const text = gunzipSync(readFileSync(join(folder, opcode + SUFFIX))).toString();
  let shown = 0;
  for (const line of text.split('\n').filter((each) => each.trim())) {
    const vector = JSON.parse(line) as Vector;
    const { faults, clocks, queued } = bench.run(vector);
    const notes = clocks === vector.cycles ? faults : [...faults, `${clocks} clocks, not ${vector.cycles}`];
    if (notes.length > 0 && shown++ < FAULTS_SHOWN_PER_OPCODE) {
      console.log(`${opcode} #${tally.vectors} ${vector.name}: ${notes.join('; ')}`);
    }
    tally.vectors++;
    tally.right += Number(faults.length === 0);
    tally.exactClocks += Number(clocks === vector.cycles);
    tally.exactQueue += Number(queued === vector.final.queue.length);
    tally.clocks += clocks;
    tally.chipClocks += vector.cycles;
  }
  return tally;
}

/** Prints the figures, and returns whether they reach the marks. */
function report(tallies: readonly Tally[]): boolean {
  const sum = (field: Exclude<keyof Tally, 'opcode'>): number =>
    tallies.reduce((n, each) => n + each[field], 0);
  const error = (tally: Tally): number => Math.abs(tally.clocks / tally.chipClocks - 1);
  const percent = (share: number): string => `${(share * 100).toFixed(3)}%`;
  const vectors = sum('vectors');
  const share = (count: number): string => `${count} of ${vectors} (${percent(count / vectors)})`;
  const worst = tallies.reduce((a, b) => (error(b) > error(a) ? b : a));
  const within = tallies.filter((tally) => error(tally) <= LARGEST_OPCODE_ERROR).length;
  console.log(`queue length equal to the chip's: ${share(sum('exactQueue'))}`);
  console.log(`registers, all 16 flag bits and memory right: ${share(sum('right'))}`);
  console.log(`clock count equal to the chip's: ${share(sum('exactClocks'))}`);
  console.log(
    `opcodes whose total clocks are within 2%: ${within} of ${tallies.length}` +
      (error(worst) > 0 ? `; the worst is ${worst.opcode}, off by ${percent(error(worst))}` : ''),
  );
  return (
    sum('right') === vectors && sum('exactClocks') >= vectors * LEAST_EXACT_SHARE && within === tallies.length
  );
}

function main(chosen: readonly string[]): boolean {
  const folder =
    process.env.EGA_PC_VECTORS || fileURLToPath(new URL('../../shared/cpu-vectors', import.meta.url));
  if (!existsSync(folder)) {
    console.log(`CPU vectors skipped: there is no folder ${folder} (EGA_PC_VECTORS names another)`);
    return true;
  }
  const opcodes = readdirSync(folder)
    .filter((name) => name.endsWith(SUFFIX))
    .map((name) => name.slice(0, -SUFFIX.length))
    .filter((opcode) => chosen.length === 0 || chosen.includes(opcode))
    .sort();
  if (opcodes.length === 0) {
    console.log(`${folder} holds no ${chosen.join(' or ') || '*'}${SUFFIX}`);
    return false;
  }
  const bench = new VectorBench();
  return report(opcodes.map((opcode) => tallyFile(bench, folder, opcode)));
}

process.exitCode = main(process.argv.slice(2)) ? 0 : 1;
