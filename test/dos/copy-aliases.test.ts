import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadProgram, openFolder } from 'ega-pc/node';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';

test.each([
  ['copy c:a.txt d:', 'one'],
  ['copy /b c:a.txt+b.txt d:a.txt', 'onetwo'],
  ['copy c:b.txt d:a.txt', 'two'],
])('%s loses nothing when both drives are one folder', (line, wanted) => {
  const folder = scratchFolder();
  const files = { 'A.TXT': 'one', 'B.TXT': 'two', 'T.BAT': line };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  loadProgram(join(folder, 'T.BAT'), { drives: { D: openFolder(folder) } }).runUntilExit();
  expect(readFileSync(join(folder, 'A.TXT'), 'latin1')).toBe(wanted);
});
