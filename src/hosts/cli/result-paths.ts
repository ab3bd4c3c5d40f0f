import { accessSync, constants, existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../index.js';
import { withFile } from '../node/whole-files.js';

type Paths = readonly (string | undefined)[];

/** Refuses now what would fail at the end of a long run, or would replace an input or another result. */
export function checkResultPaths(results: Paths, inputs: Paths): void {
  const taken = new Set(inputs.filter((path) => path !== undefined).map(fileOf));
  for (const path of results) {
    if (path === undefined) continue;
    const existing = withFile(path, 'write', () => statSync(path, { throwIfNoEntry: false }));
    if (existing?.isDirectory()) throw new InputError(`cannot write ${path}: it is a folder`);
    withFile(path, 'write', () => accessSync(existing ? path : dirname(path), constants.W_OK));
    // A device or a pipe can take any number of results.
    if (existing && !existing.isFile()) continue;
    if (taken.has(fileOf(path)))
      throw new InputError(`${path} is named twice and would be overwritten; give the result another name`);
    taken.add(fileOf(path));
  }
}

/** One spelling for all the paths to a file. */
export function fileOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}
