import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { diskOf, obviousProgram } from '../../src/hosts/web/worker/media.js';

test.each([
  ['GAME.EXE README.TXT TOOLS/SETUP.EXE', 'GAME.EXE'],
  ['GAME.EXE SETUP.EXE', undefined],
  ['GAME.EXE autoexec.bat', 'autoexec.bat'],
  ['._GAME.EXE GAME.EXE', 'GAME.EXE'],
  ['game/ game/GAME.EXE .DS_Store __MACOSX/game/._GAME.EXE', 'GAME.EXE'],
  ['README.TXT game/GAME.EXE', undefined],
])('a ZIP of %s starts with %s', (paths, program) => {
  const files = paths.split(' ').map((path) => [path, new Uint8Array(path.endsWith('/') ? 0 : 1)]);
  const bytes = zipSync(Object.fromEntries(files));
  expect(obviousProgram(diskOf({ name: 'game.zip', bytes }))).toBe(program);
});
