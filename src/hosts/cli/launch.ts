import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { extname, join } from 'node:path';
import {
  type FileSet,
  identify,
  type ImageFile,
  InputError,
  type MachineOptions,
  type Medium,
} from '../../index.js';
import { openFolder } from '../node/folder.js';
import { findProgram, openImage, PROGRAM_EXTENSIONS } from '../node/open.js';
import { statOf } from '../node/whole-files.js';
import { MAGIC_LENGTH, ownKindOf } from '../session/own-files.js';
import type { Flags } from './flags.js';

/** What the command line names. */
export type Target =
  | { readonly command: 'open'; readonly path?: string }
  | { readonly command: 'boot'; readonly images: readonly string[] }
  | { readonly command: 'run'; readonly program: string; readonly args: readonly string[] };

const GREETING = 'WELCOME.BAT';

export function namesProgram(target: Target): boolean {
  return target.command === 'open' ? hasProgramExtension(target.path ?? '') : target.command === 'run';
}

function hasProgramExtension(path: string): boolean {
  return PROGRAM_EXTENSIONS.includes(extname(path).toUpperCase());
}

/** A .COM file has no signature, so a small disk or ZIP would run as one. */
function refuseMedium(path: string): void {
  if (hasProgramExtension(path)) return;
  const image = openImage(path);
  try {
    identify(image);
  } catch (error) {
    if (error instanceof InputError) return;
    throw error;
  } finally {
    image.close();
  }
  throw new InputError(`${path} is a disk or an archive, not a program; leave out "run" to open it`);
}

function refuseOwnFile(image: ImageFile): void {
  const start = new Uint8Array(Math.min(image.size, MAGIC_LENGTH));
  image.read(0, start);
  const kind = ownKindOf(start);
  if (kind === 'state') throw new InputError(`${image.name} is a save state; give it to --load-state`);
  if (kind === 'log') throw new InputError(`${image.name} is an input log; give it to --replay`);
}

/** The media that a command line names, open, and how the machine starts on them. */
export class Launch {
  readonly drives: Record<string, Medium> = {};
  /** The diskettes that take turns in drive A. */
  readonly diskettes: Medium[] = [];
  start: Pick<MachineOptions, 'program' | 'args' | 'prompt'> = {};
  /** The path of the program that was named. */
  program: string | undefined;
  private readonly images = new Map<string, ImageFile & { close(): void }>();

  constructor(
    target: Target,
    private readonly flags: Flags,
    interactive: boolean,
    private readonly notify: (message: string) => void,
  ) {
    try {
      for (const [letter, path] of flags.drive ?? []) this.put(letter, this.open(path), path);
      if (target.command === 'boot') this.boot(target.images);
      else if (target.command === 'run') this.run(target.program, target.args);
      else if (target.path !== undefined) this.openPath(target.path, interactive);
      else if (!flags.drive && !flags.loadState && !flags.replay) this.openSamples();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Whether this is one of the disk images, which a result must not overwrite. */
  uses(path: string): boolean {
    return existsSync(path) && this.images.has(realpathSync(path));
  }

  close(): void {
    for (const image of this.images.values()) image.close();
    this.images.clear();
  }

  private openPath(path: string, interactive: boolean): void {
    if (namesProgram({ command: 'open', path })) {
      this.run(path, []);
      // Someone who is watching should not have the last screen snatched away.
      this.start.prompt = interactive;
      return;
    }
    const medium = this.open(path);
    const holds = identify(medium);
    if (holds !== 'files') return this.insert(medium, holds, path);
    this.put('C', medium, path);
    this.start = { prompt: true };
  }

  private openSamples(): void {
    const folder = new URL('samples/', import.meta.url);
    const files = readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder))] as const);
    this.drives.C = { name: 'samples', files: Object.fromEntries(files) } satisfies FileSet;
    this.start = { program: GREETING, prompt: true };
  }

  private boot(paths: readonly string[]): void {
    for (const path of paths) {
      const medium = this.open(path);
      const holds = identify(medium);
      if (holds === 'files')
        throw new InputError(
          `${path} holds files, not a disk to boot; leave out "boot" to open the prompt in it`,
        );
      this.insert(medium, holds, path);
    }
    this.start = { prompt: false };
  }

  private insert(medium: Medium, holds: 'floppy' | 'fixed', path: string): void {
    if (holds === 'fixed') this.put('C' in this.drives ? 'D' : 'C', medium, path);
    else if (this.diskettes.push(medium) === 1) this.put('A', medium, path);
  }

  private run(path: string, args: readonly string[]): void {
    const { folder, name } = findProgram(path);
    this.program = join(folder, name);
    refuseMedium(this.program);
    this.put('C', openFolder(folder), path);
    this.start = { program: `C:${name}`, args: args.join(' ') };
  }

  private put(letter: string, medium: Medium, path: string): void {
    if (letter in this.drives)
      throw new InputError(`${path} needs drive ${letter}, which is taken; give --drive another letter`);
    this.drives[letter] = medium;
  }

  private open(path: string): Medium {
    if (statOf(path).isDirectory()) return openFolder(path);
    if (this.uses(path)) throw new InputError(`${path} is given twice; a disk can be in one drive only`);
    const { discardWrites, writeProtect, replay } = this.flags;
    const image = openImage(path, {
      writable: !discardWrites && !writeProtect && !replay,
      onNotice: this.notify,
    });
    this.images.set(realpathSync(path), image);
    refuseOwnFile(image);
    return image;
  }
}
