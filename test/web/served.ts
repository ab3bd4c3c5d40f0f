import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { CLI } from '../support/cli.js';

/** Starts `ega-pc web` on a free port, for as long as the running test lasts. */
export async function served(...args) {
  const child = spawn(process.execPath, [CLI, 'web', '--port', '0', ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill());
  const [printed] = await once(child.stdout, 'data');
  return { child, printed: String(printed), url: String(printed).trim() };
}
