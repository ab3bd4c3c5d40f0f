import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { type ImageFile, InputError, Machine, type MachineOptions } from '../../index.js';
import { openFolder } from './folder.js';
import { openImageFile } from './image-file.js';
import { pathOf, statOf, withFile } from './whole-files.js';

/** In the order in which DOS tries them. */
export const PROGRAM_EXTENSIONS = ['.COM', '.EXE', '.BAT'];

/** Opens a disk image or an archive for a drive. A writable one is locked against other writers until it is closed. */
export function openImage(
  path: string | URL,
  { writable = false, onNotice }: { writable?: boolean; onNotice?: (message: string) => void } = {},
): ImageFile & { close(): void } {
  return openImageFile(pathOf(path), { writable, notify: (message) => onNotice?.(message) });
}

/** A machine that will run a .COM, .EXE or .BAT file on the built-in DOS, with its folder as drive C. */
export function loadProgram(path: string | URL, options: Omit<MachineOptions, 'program'> = {}): Machine {
  const { folder, name } = findProgram(pathOf(path));
  return new Machine({ ...options, program: name, drives: { ...options.drives, C: openFolder(folder) } });
}

/** As at a DOS prompt, case does not matter and the extension may be left out. */
export function findProgram(path: string): { folder: string; name: string } {
  const folder = dirname(path);
  const given = basename(path);
  if (existsSync(path)) {
    if (!statOf(path).isFile())
      throw new InputError(`${path} is not a program; name a .COM, .EXE or .BAT file`);
    return { folder, name: given };
  }
  const names = withFile(path, 'open', () => readdirSync(folder));
  for (const extension of ['', ...PROGRAM_EXTENSIONS]) {
    const name = names.find((candidate) => candidate.toUpperCase() === given.toUpperCase() + extension);
    if (name) return { folder, name };
  }
  throw new InputError(`cannot open ${path}: no such file or directory`);
}
