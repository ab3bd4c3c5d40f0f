/**
 * Keeps two machines from writing to one image. Node has no file locks, so each writer leaves a mark, named
 * for the image's inode and its own process, and then looks for others' marks. A mark counts only while its
 * process lives, so one that was killed holds nothing up.
 */
import { chmodSync, fstatSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type * as ChildProcess from 'node:child_process';
import { codeOf } from './host-error.js';

/** Anyone may add a mark; only its owner may remove it. */
const SHARED_FOLDER = 0o1777;
/** `ps` gives ages in whole seconds, and clocks get adjusted. */
const AGE_TOLERANCE_MS = 60_000;

export class ImageInUseError extends Error {}

/** Returns the function that unlocks. */
export function lockImage(descriptor: number): () => void {
  const folder = join(tmpdir(), 'ega-pc-locks');
  if (mkdirSync(folder, { recursive: true })) chmodSync(folder, SHARED_FOLDER);
  const { dev, ino } = fstatSync(descriptor, { bigint: true });
  const image = `${dev}-${ino}`;
  const mine = `${image}-${process.pid}-${descriptor}`;
  const unlock = (): void => removeMark(join(folder, mine));
  unlock();
  writeFileSync(join(folder, mine), '', { flag: 'wx' });

  for (const name of readdirSync(folder)) {
    const [, marked, holder] = /^(\d+-\d+)-(\d+)-\d+$/.exec(name) ?? [];
    if (!holder || name === mine) continue;
    const mark = join(folder, name);
    if (!exists(Number(holder)) || (marked === image && isAbandoned(mark, holder))) {
      removeMark(mark);
    } else if (marked === image) {
      unlock();
      const user =
        Number(holder) === process.pid
          ? 'another drive or machine here'
          : `another ega-pc (process ${holder})`;
      throw new ImageInUseError(`in use by ${user}; end that, or use --discard-writes or --write-protect`);
    }
  }
  return unlock;
}

function removeMark(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // It is another user's, and harmless.
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** A process may exist as a zombie, or be a newer one with the same number. Without `ps` neither is known. */
function isAbandoned(mark: string, pid: string): boolean {
  const marked = statSync(mark, { throwIfNoEntry: false });
  if (!marked) return true;
  // Loaded here, since it is slow to load and seldom needed.
  const { spawnSync } = createRequire(import.meta.url)('node:child_process') as typeof ChildProcess;
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-o', 'etime=', '-p', pid], { encoding: 'utf8' });
  const [, state, age] = /^\s*(\S+)\s+([\d:-]+)/.exec(stdout ?? '') ?? [];
  if (!state) return false;
  const [seconds, minutes, hours = 0, days = 0] = age.split(/[:-]/).map(Number).reverse();
  const started = Date.now() - (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
  return state.startsWith('Z') || started > marked.mtimeMs + AGE_TOLERANCE_MS;
}
