// Installs and builds whatever is missing, so that `npm start` and `npm test` need no earlier command.
// It is plain JavaScript because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Whether each package that the project names is there, in the version that the lock file gives. */
function installed() {
  const { packages } = readJson('package-lock.json');
  const { dependencies, devDependencies } = packages[''];
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  });
}

// Installing runs the build too. Standard output belongs to the program that is about to run.
const args = installed()
  ? ['esbuild.mjs']
  : [process.env.npm_execpath ?? '', 'ci', '--include=dev', '--no-audit', '--no-fund'];
process.exit(spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] }).status ?? 1);
