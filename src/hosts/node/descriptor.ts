/** Whole reads and writes on an open file; the system may do only part of either. */
import { constants, readSync, type Stats, writeSync } from 'node:fs';

/** Opening a FIFO would otherwise wait for its other end. Windows has no such flag, and no such files. */
export const NEVER_WAIT = constants.O_NONBLOCK ?? 0;

const WRITE_PERMISSIONS = 0o222;

/** The system lets root write to a file that is marked read-only; we do not. */
export function isMarkedReadOnly(stats: Stats): boolean {
  return (stats.mode & WRITE_PERMISSIONS) === 0;
}

/** Returns how many bytes there were. */
export function readAt(descriptor: number, offset: number, into: Uint8Array): number {
  let done = 0;
  while (done < into.length) {
    const count = readSync(descriptor, into, done, into.length - done, offset + done);
    if (count === 0) break;
    done += count;
  }
  return done;
}

export function writeAt(descriptor: number, offset: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
  }
}
