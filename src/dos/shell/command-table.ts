import { driveNumber } from '../files/names.js';
import { DosError, ErrorCode } from '../kernel/errors.js';
import { goTo } from './batch.js';
import { date, time } from './commands/clock.js';
import { call, exit, forEach, ifThen, pause, shift } from './commands/control.js';
import { copy, type } from './commands/copy.js';
import { dir, volume } from './commands/dir.js';
import { changeDirectory, makeDirectory, remove, removeDirectory, rename } from './commands/files.js';
import { breakChecking, clearScreen, echo, path, prompt, set, verify, version } from './commands/settings.js';
import { findProgram, launch } from './launch.js';
import type { Shell } from './shell.js';
import { CommandError, firstWord, skipDelimiters, words } from './syntax.js';

interface Command {
  readonly names: readonly string[];
  readonly usage: string;
  readonly summary: string;
  /** `text` is all that follows the name. */
  readonly run: (shell: Shell, text: string) => void;
}

function command(names: string, usage: string, summary: string, run: Command['run']): Command {
  return { names: names.split(' '), usage, summary, run };
}

const COMMANDS: readonly Command[] = [
  command('BREAK', '[ON | OFF]', 'Check Ctrl+C on every call', breakChecking),
  command('CALL', 'batch [arguments]', 'Run a batch file and return', call),
  command('CD CHDIR', '[directory]', 'Show or change the directory', changeDirectory),
  command('CLS', '', 'Clear the screen', clearScreen),
  command('COPY', '[/A | /B] source[+source...] [target]', 'Copy or join files', copy),
  command('DATE', '[mm-dd-yy]', 'Show or set the date', date),
  command('DEL ERASE', 'files', 'Delete files', remove),
  command('DIR', '[files] [/W] [/P] [/B]', 'List files', dir),
  command('ECHO', '[ON | OFF | text]', 'Print text; show commands', echo),
  command('EXIT', '[status]', 'Leave the prompt', exit),
  command('FOR', '%V IN (set) DO command', 'Repeat a command over a set', forEach),
  command('GOTO', 'label', 'Jump in a batch file', goTo),
  command('HELP', '[command]', 'List or explain commands', help),
  command('IF', '[NOT] ERRORLEVEL n | EXIST file | a==b  command', 'Run a command on a condition', ifThen),
  command('MD MKDIR', 'directory', 'Make a directory', makeDirectory),
  command('PATH', '[directory;...]', 'Where to look for programs', path),
  command('PAUSE', '', 'Wait for a key', pause),
  command('PROMPT', '[text]', 'Change the prompt', prompt),
  command('RD RMDIR', 'directory', 'Remove an empty directory', removeDirectory),
  command('REM', '[text]', 'A remark', () => undefined),
  command('REN RENAME', 'files name', 'Rename files', rename),
  command('SET', '[name=[value]]', 'Show or set variables', set),
  command('SHIFT', '', 'Move batch arguments down', shift),
  command('TIME', '[hh:mm:ss]', 'Show or set the time', time),
  command('TYPE', 'file', 'Print a text file', type),
  command('VER', '', 'Show the DOS version', version),
  command('VERIFY', '[ON | OFF]', 'Show or set the verify flag', verify),
  command('VOL', '[drive:]', 'Show the volume label', volume),
];

function commandNamed(name: string): Command | undefined {
  return COMMANDS.find(({ names }) => names.includes(name.toUpperCase()));
}

function help(shell: Shell, text: string): void {
  const [name] = words(text);
  if (name) {
    const found = commandNamed(name);
    if (!found) throw new CommandError(`No command is called ${name}; HELP lists them`);
    return shell.printLine(`${found.summary}.\r\n\r\n  ${name.toUpperCase()} ${found.usage}`.trimEnd());
  }
  const cells = COMMANDS.map(({ names, summary }) => names[0].padEnd(8) + summary);
  const rows = Math.ceil(cells.length / 2);
  const table = cells.slice(0, rows).map((cell, i) => `${cell.padEnd(40)}${cells[i + rows] ?? ''}\r\n`);
  shell.printLine(`\r\n${table.join('')}`);
  shell.printLine("Type a program's name to run it, or HELP and a command to see its form.");
  shell.printLine('<, >, >> and | redirect. The up arrow and F3 bring back earlier commands.');
}

/** Runs a command whose redirection is in place. */
export function runCommand(shell: Shell, line: string, called: boolean): void {
  const { drives } = shell.kernel;
  const text = skipDelimiters(line).replace(/^@/, '');
  const [word, tail] = firstWord(text);
  if (text === '') return;
  if (/^.:\\?$/.test(word)) {
    if (!drives.exists(driveNumber(word))) throw new DosError(ErrorCode.InvalidDrive);
    return drives.select(driveNumber(word));
  }
  // A built-in command needs no space after it, as in `CD..` and `ECHO.`.
  const name = /^[a-z]+(?=$|[ \t,;=/\\.+:"[\]])/i.exec(text)?.[0] ?? '';
  const builtIn = commandNamed(name);
  // MS-DOS 3.30 has no HELP, so many disks bring their own.
  const program = builtIn && builtIn.run !== help ? undefined : findProgram(shell, word);
  if (program) return launch(shell, program, word, tail, called);
  if (!builtIn) throw new CommandError('Bad command or file name');
  if (tail.trim() === '/?') help(shell, name);
  else builtIn.run(shell, text.slice(name.length));
}
