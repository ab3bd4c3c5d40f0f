// Builds @kmamal/sdl against the system's SDL, for hosts where its install script cannot download a binary.
import { spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { ADDON, BINDING, builtBindingFolder, findBinding } from './binding.js';

type Log = (line: string) => void;

interface SdlFolders {
  readonly SDL_INC: string;
  readonly SDL_LIB: string;
}

/** What the package uses and SDL before 2.30 lacks. */
const COMPATIBILITY_HEADER = `#include <SDL.h>
#if !SDL_VERSION_ATLEAST(2, 28, 0)
#define SDL_DISPLAYEVENT_MOVED 4
#endif
#if !SDL_VERSION_ATLEAST(2, 30, 0)
#define SDL_CONTROLLERSTEAMHANDLEUPDATED 0x65B
#define SDL_GameControllerGetSteamHandle(controller) ((void)(controller), (Uint64)0)
#endif
`;

/** A command that the build needs, and the Debian package that has it. */
const DEBIAN_PACKAGES = { 'sdl2-config': 'libsdl2-dev', 'g++': 'g++', make: 'make', python3: 'python3' };
/** The first of these package managers that is present gives the command to suggest. */
const OTHER_SYSTEMS = {
  dnf: 'sudo dnf install SDL2-devel gcc-c++ make python3',
  pacman: 'sudo pacman -S --needed sdl2 base-devel python',
  brew: 'brew install sdl2',
};
const LINES_OF_FAILURE = 12;

/** Makes sure that there is a binding for the window, and returns whether there is. */
export async function setupWindow(log: Log): Promise<boolean> {
  if (findBinding()) return true;
  try {
    const sdl = await findSdl(log);
    if (!sdl) return false;
    log(`Building the window's SDL binding, once; it takes about a minute.`);
    await build(sdl);
    if (!findBinding()) throw new Error('it was compiled but does not load');
    log(`The SDL binding is in ${builtBindingFolder()}`);
    return true;
  } catch (error) {
    log('The SDL binding could not be built, so there will be no window:');
    for (const line of (error as Error).message.split('\n')) log(`  ${line}`);
    return false;
  }
}

async function findSdl(log: Log): Promise<SdlFolders | undefined> {
  const { SDL_INC, SDL_LIB } = process.env;
  if (SDL_INC && SDL_LIB) return { SDL_INC, SDL_LIB };
  if (onPath('apt-get') && !(await installDebianPackages(log))) return undefined;
  if (!onPath('sdl2-config')) {
    const command = Object.entries(OTHER_SYSTEMS).find(([manager]) => onPath(manager))?.[1];
    const remedy = command ? `Run: ${command}` : 'Set SDL_INC and SDL_LIB to their folders.';
    log(`A window needs SDL 2's headers and library. ${remedy}`);
    return undefined;
  }
  const flags = await run('sdl2-config', ['--cflags', '--libs']);
  const prefix = (await run('sdl2-config', ['--prefix'])).trim();
  return {
    SDL_INC: /-I(\S*SDL2)(\s|$)/.exec(flags)?.[1] ?? join(prefix, 'include', 'SDL2'),
    SDL_LIB: /-L(\S+)/.exec(flags)?.[1] ?? join(prefix, 'lib'),
  };
}

async function installDebianPackages(log: Log): Promise<boolean> {
  const missing = Object.entries(DEBIAN_PACKAGES).flatMap(([command, name]) => (onPath(command) ? [] : name));
  if (missing.length === 0) return true;
  if (process.getuid?.() !== 0) {
    log(`A window needs ${missing.join(', ')}. Run: sudo apt-get install ${missing.join(' ')}`);
    return false;
  }
  log(`A window needs ${missing.join(', ')}; installing with apt-get.`);
  const env = { DEBIAN_FRONTEND: 'noninteractive' };
  // One unreachable source fails the update, though the others may well have the packages.
  await run('apt-get', ['update'], { env }).catch(() => undefined);
  await run('apt-get', ['install', '-y', '--no-install-recommends', ...missing], { env });
  return true;
}

/** Works in a folder beside the final one, which then appears whole or not at all. */
async function build(sdl: SdlFolders): Promise<void> {
  const target = builtBindingFolder();
  mkdirSync(dirname(target), { recursive: true });
  const work = mkdtempSync(`${target}-build-`);
  try {
    const source = join(work, 'node_modules', BINDING.name);
    const manifest = {
      private: true,
      dependencies: { [BINDING.name]: BINDING.version, 'node-addon-api': '8' },
      // npm gives its scripts its own node-gyp.
      scripts: { build: `node-gyp rebuild --jobs max --directory node_modules/${BINDING.name}` },
    };
    writeFileSync(join(work, 'package.json'), JSON.stringify(manifest));
    await run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: work });
    writeFileSync(join(source, 'compatibility.h'), COMPATIBILITY_HEADER);
    // The compiler runs in the package's build folder.
    const CXXFLAGS = '-Wno-error -include ../compatibility.h';
    await run('npm', ['run', 'build'], { cwd: work, env: { ...sdl, ...localNodeHeaders(), CXXFLAGS } });
    cpSync(join(source, 'build', 'Release', 'sdl.node'), join(source, ADDON));
    if (process.platform === 'win32') cpSync(join(sdl.SDL_LIB, 'SDL2.dll'), join(source, 'dist', 'SDL2.dll'));
    rmSync(join(source, 'build'), { recursive: true });
    // Another set-up may have finished meanwhile.
    if (findBinding()) return;
    rmSync(target, { recursive: true, force: true });
    renameSync(source, target);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Most installations of Node have its headers, which saves node-gyp a download. */
function localNodeHeaders(): Record<string, string> {
  const prefix = dirname(dirname(process.execPath));
  return existsSync(join(prefix, 'include', 'node', 'common.gypi')) ? { npm_config_nodedir: prefix } : {};
}

function onPath(command: string): boolean {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, command)));
}

/** Gives the command's output, or fails with the end of it. */
function run(
  command: string,
  args: string[],
  { cwd, env }: { cwd?: string; env?: object } = {},
): Promise<string> {
  // Under `npm start` or `npx`, these would aim the inner npm at the outer one's folder.
  const outer = /^npm_config_(local_prefix|global|workspaces?|omit)$/i;
  const inherited = Object.entries(process.env).filter(([name]) => !outer.test(name));
  const child = spawn(command, args, {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    // On Windows npm is a batch file. The arguments are all constants.
    shell: process.platform === 'win32',
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += String(chunk)));
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(new Error(`${command} could not be run: ${error.message}`)));
    child.on('close', (status) => {
      const lines = output.trimEnd().split('\n');
      const ending = lines
        .filter((line) => !/^gyp (info|ERR! stack +at)/.test(line))
        .slice(-LINES_OF_FAILURE);
      if (status === 0) resolve(output);
      else reject(new Error([`${command} ${args.join(' ')} failed:`, ...ending].join('\n')));
    });
  });
}
