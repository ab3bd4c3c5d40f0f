import { InputError } from '../../index.js';
import { execute } from './commands.js';
import { say } from './messages.js';
import { Status } from './status.js';

async function main(): Promise<number> {
  // A reader that has gone, like `head`, is no fault of ours; the run notices and ends.
  process.stdout.on('error', () => undefined);
  try {
    return await execute(process.argv.slice(2));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    say(error.message);
    return Status.Refused;
  }
}

process.stderr.on('error', () => undefined);
void main().then((status) => (process.exitCode = status));
