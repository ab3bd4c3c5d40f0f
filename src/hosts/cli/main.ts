import { InputError } from '../../index.js';
import { codeOf, reasonOf } from '../node/host-error.js';
import { execute } from './commands.js';
import { say } from './messages.js';
import { Status } from './status.js';

/** From a pipe, a socket and a terminal. */
const READER_GONE: readonly unknown[] = ['EPIPE', 'ECONNRESET', 'EIO'];

async function main(): Promise<number> {
  try {
    return await execute(process.argv.slice(2));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    say(error.message);
    return Status.Refused;
  }
}

let outputLost = false;
process.stdout.on('error', (error) => {
  // A reader that has gone, like `head`, is no fault of ours; the run notices and ends.
  if (outputLost || READER_GONE.includes(codeOf(error))) return;
  outputLost = true;
  say(`cannot write standard output: ${reasonOf(error)}`);
  process.exitCode = Status.Refused;
});
process.stderr.on('error', () => undefined);
void main().then((status) => (process.exitCode ??= status));
