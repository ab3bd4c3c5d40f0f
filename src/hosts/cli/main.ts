#!/usr/bin/env node
import { InputError } from '../../index.js';
import { execute } from './commands.js';
import { say } from './messages.js';
import { Status } from './status.js';

// A reader that has gone, like `head`, is no fault of ours; the run notices and ends.
process.stdout.on('error', () => undefined);
process.stderr.on('error', () => undefined);

try {
  process.exitCode = await execute(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  say(error.message);
  process.exitCode = Status.Refused;
}
