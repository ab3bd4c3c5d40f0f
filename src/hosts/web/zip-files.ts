import { zipSync } from 'fflate';

/** A fixed date, so that the same files always make the same ZIP and so find their kept changes. */
const FILE_DATE = new Date(1984, 8, 13, 12);

export function zipFiles(files: Iterable<readonly [path: string, bytes: Uint8Array]>): Uint8Array {
  return zipSync(Object.fromEntries(files), { level: 0, mtime: FILE_DATE });
}
