#!/usr/bin/env node
// Starts the bundled command from V8's cache of its bytecode, since compiling it takes longer than a short run.
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const bundle = join(__dirname, 'command.cjs');
const cache = join(__dirname, 'command.cache');

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

/** The cache only saves time, so an installation that cannot be written to goes without. */
function writeCache(script: Script): void {
  const draft = `${cache}.${process.pid}`;
  try {
    writeFileSync(draft, script.createCachedData());
  } catch {
    return;
  }
  try {
    renameSync(draft, cache);
  } catch {
    rmSync(draft, { force: true });
  }
}

const cachedData = readCache();
const script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData });
// V8 rejects a cache that another version made. By the end of a run, the functions that it used are compiled too.
if (!cachedData || script.cachedDataRejected) process.once('exit', () => writeCache(script));
const start = script.runInThisContext() as (require: NodeJS.Require, filename: string) => void;
start(createRequire(bundle), bundle);
