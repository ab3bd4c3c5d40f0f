import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { get, mounted, pattern, same } from '../disk/support.js';
import { egaPc, scratchFolder } from '../support/cli.js';
import { fixture, lacks } from '../support/fixtures.js';

for (const name of ['keen1.json', 'fantasy-land.json']) {
  test.skipIf(lacks(name))(`every file on ${name} has the MD5 sum that PCjs recorded`, () => {
    const bytes = fs.readFileSync(fixture(name));
    const volume = mounted(bytes).drive.volume();
    const files = JSON.parse(bytes.toString()).fileTable.filter(({ hash }) => hash);
    expect(files.length).toBeGreaterThan(5);
    for (const { path, hash } of files) {
      expect(
        createHash('md5')
          .update(get(volume, path.slice(1)))
          .digest('hex'),
        path,
      ).toBe(hash);
    }
  });
}

test.skipIf(lacks('freedos-360k.img')).each(['B', 'C'])('FreeDOS works in a folder as drive %s', (drive) => {
  const folder = scratchFolder();
  fs.writeFileSync(join(folder, 'a long name.bin'), pattern(70_001));
  fs.writeFileSync(join(folder, 'notes.txt'), 'one\r\n');
  const commands = [
    `${drive}:`,
    'md sub',
    'copy alongn~1.bin sub\\copy.bin',
    'echo two>>notes.txt',
    'del alongn~1.bin',
    'ren notes.txt old.txt',
    'echo three>notes.txt',
    'ver /r',
  ];
  const image = join(scratchFolder(), 'boot.img');
  fs.writeFileSync(image, fs.readFileSync(fixture('freedos-360k.img')));
  const steps = [
    '--until',
    'A:\\>',
    ...commands.flatMap((line) => ['--type', `${line}{Enter}`]),
    '--until',
    'DOS version',
  ];
  expect(egaPc(['boot', image, '--drive', `${drive}=${folder}`, '--headless', ...steps])).toMatchObject({
    status: 0,
    stderr: '',
  });
  const onHost = (name) => fs.readFileSync(join(folder, name));
  expect(fs.readdirSync(folder).sort()).toEqual(['OLD.TXT', 'SUB', 'a long name.bin', 'notes.txt']);
  expect(same(onHost('SUB/COPY.BIN'), pattern(70_001))).toBe(true);
  expect(['OLD.TXT', 'notes.txt'].map(onHost).map(String)).toEqual(['one\r\ntwo\r\n', 'three\r\n']);
});
