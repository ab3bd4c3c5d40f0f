import type { Words } from '../words.js';

export interface Command {
  readonly names: readonly string[];
  readonly usage: string;
  readonly help: string;
  /** Throws `InputError` for a mistake, before it has changed anything. */
  run(words: Words): string;
}

const USAGE_WIDTH = 28;

export function formatHelp(groups: Readonly<Record<string, readonly Command[]>>): string {
  const lines = Object.entries(groups).flatMap(([heading, commands]) => [
    `${heading}:`,
    ...commands.map(({ names, usage, help }) => `  ${`${names[0]} ${usage}`.padEnd(USAGE_WIDTH)} ${help}`),
  ]);
  return [
    ...lines,
    'Values are hexadecimal, or registers, or sums such as ES:DI+2.',
    'COUNT and LINE are decimal.',
  ].join('\n');
}

/** Reads a command's arguments and refuses any that are left over. */
export function only<T>(words: Words, read: () => T): T {
  const value = read();
  words.end();
  return value;
}
