import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadState, saveState } from '../../src/bus/state.js';
import { fixedDiskFormat } from '../../src/disk/fat/format.js';
import { openFolder } from '../../src/hosts/node/folder.js';
import { openImageFile } from '../../src/hosts/node/image-file.js';
import { scratchFolder } from '../support/cli.js';
import {
  blankImage,
  bytesOf,
  dos1Image,
  fakeFile,
  get,
  imageDiskSample,
  mounted,
  namesIn,
  pattern,
  put,
  same,
  textOf,
} from './support.js';

const CHANGED = [expect.stringContaining('has changed since the state was saved')];

describe('an image', () => {
  test.each([
    ['raw', dos1Image()],
    ['ImageDisk', imageDiskSample()],
  ])('of the %s kind saves its unsaved writes alone', (_, bytes) => {
    const { drive, notices } = mounted(bytes);
    const { identity } = drive;
    drive.disk().writeSector(0, 0, 1, pattern(512, 2));
    const state = saveState(drive);
    drive.disk().writeSector(0, 0, 1, pattern(512, 3));
    for (const target of [drive, mounted(bytes).drive]) {
      loadState(target, state);
      expect(target.disk().readSector(0, 0, 1)).toEqual(pattern(512, 2));
      expect(target.identity).toBe(identity);
    }
    expect(JSON.stringify(state).length).toBeLessThan(30_000);
    expect(notices).toEqual([]);
  });

  test('is not read again for each save', () => {
    const file = fakeFile(blankImage());
    const { drive } = mounted(file);
    saveState(drive);
    file.bytesRead = 0;
    saveState(drive);
    expect(file.bytesRead).toBe(0);
  });

  test('that is as it was saved goes on taking writes', () => {
    const file = fakeFile(dos1Image());
    const first = mounted(file).drive;
    put(first.volume(), 'A', 'a');
    const { drive, notices } = mounted(file);
    loadState(drive, saveState(first));
    put(drive.volume(), 'B', 'b');
    expect([namesIn(mounted(file.bytes).drive.volume()), notices]).toEqual([['A', 'B'], []]);
  });

  test('written to after the save is never written again, nor through a later state', () => {
    const file = fakeFile(dos1Image());
    const { drive, notices } = mounted(file);
    const state = saveState(drive);
    put(drive.volume(), 'A', 'a');
    const newer = file.bytes.slice();
    loadState(drive, state);
    const later = saveState(drive);
    put(drive.volume(), 'B', 'b');
    const next = mounted(file).drive;
    loadState(next, later);
    put(next.volume(), 'C', 'c');
    expect([same(file.bytes, newer), notices]).toEqual([true, CHANGED]);
  });

  test('gets no later writes without the discarded ones before them', () => {
    const file = fakeFile(dos1Image());
    const first = mounted(file, 'discard').drive;
    put(first.volume(), 'A', 'a');
    const { drive, notices } = mounted(file);
    loadState(drive, saveState(first));
    put(drive.volume(), 'B', 'b');
    expect(same(file.bytes, dos1Image())).toBe(true);
    expect(notices).toEqual([expect.stringContaining('kept in memory')]);
  });

  test('too large to read shows a change to any sector, however soon after the save', () => {
    const path = join(scratchFolder(), 'hd.img');
    fs.writeFileSync(path, blankImage(fixedDiskFormat(18)));
    const file = openImageFile(path, { writable: true });
    onTestFinished(file.close);
    const { drive } = mounted(file);
    for (let round = 0; round < 20; round++) {
      const state = saveState(drive);
      drive.disk().writeSector(17, 3, 5, pattern(512, round));
      const other = mounted(file, 'discard');
      loadState(other.drive, state);
      expect(other.notices).toEqual(CHANGED);
    }
  });

  test('refuses the state of another kind of medium, or of a larger disk', () => {
    const large = mounted(blankImage()).drive;
    large.disk().writeSector(79, 0, 1, pattern(512));
    expect(() => loadState(mounted(dos1Image()).drive, saveState(large))).toThrow('not on the disk');
    expect(() => loadState(mounted({ files: {} }).drive, saveState(large))).toThrow('another kind of disk');
  });
});

describe('a folder', () => {
  function saved() {
    const path = scratchFolder();
    for (const name of ['game.dat', 'a long name']) fs.writeFileSync(join(path, name), 'one');
    const { drive } = mounted(openFolder(path));
    put(drive.volume(), 'MADE', 'one');
    get(drive.volume(), 'ALONGN~1');
    return { path, drive, state: saveState(drive) };
  }

  test.each([
    ['a file changed', (path) => fs.writeFileSync(join(path, 'game.dat'), 'three')],
    ['a file in use changed', (path) => fs.writeFileSync(join(path, 'a long name'), 'three')],
    ['a file gone', (path) => fs.rmSync(join(path, 'game.dat'))],
    ['a file made by the guest', (_, volume) => put(volume, 'LATER', '')],
  ])('with %s since the save is not written to', (_, change) => {
    const { path, drive: first, state } = saved();
    change(path, first.volume());
    const { drive, notices } = mounted(openFolder(path));
    loadState(drive, state);
    drive.volume().write(['MADE'], 0, bytesOf('two'));
    expect(textOf(get(drive.volume(), 'MADE'))).toBe('two');
    expect([fs.readFileSync(join(path, 'MADE'), 'utf8'), notices]).toEqual(['one', CHANGED]);
  });

  test("notices the guest's write even if size and date are as before", () => {
    const { drive } = saved();
    const { stamp } = drive.volume().find(['MADE']);
    drive.volume().setStamp(['MADE'], stamp);
    const before = saveState(drive);
    drive.volume().write(['MADE'], 0, bytesOf('two'));
    drive.volume().setStamp(['MADE'], stamp);
    loadState(drive, before);
    const { hostWrites } = drive;
    put(drive.volume(), 'NEW', '');
    expect(drive.hostWrites).toBe(hostWrites);
  });

  test('is the same after gaining a state file and a screenshot, and keeps its slots', () => {
    const { path, drive: first, state } = saved();
    const { identity } = first;
    const entry = first.volume().find(['MADE']);
    for (const name of ['a.sav', 'shot.png']) fs.writeFileSync(join(path, name), 'x');
    const { drive, notices } = mounted(openFolder(path));
    loadState(drive, state);
    expect([drive.volume().find(['MADE']), drive.identity, notices]).toEqual([entry, identity, []]);
  });

  test.each([
    ['it is written to', false, []],
    ['it is not written to if the guest had used one', true, CHANGED],
  ])('with its screenshots and states made again, %s', (_, used, expected) => {
    const { path, drive: first } = saved();
    const writeResults = (names, text) => {
      for (const name of names)
        fs.writeFileSync(join(path, name), /png/i.test(name) ? text : `EGAPCSAV${text}`);
    };
    writeResults(['a.sav', 'shot.png', 'RUN.LOG'], 'x');
    if (used) get(first.volume(), 'SHOT.PNG');
    const { identity } = first;
    const state = saveState(first);
    writeResults(['a.sav', 'shot.png', 'RUN.LOG', 'B.SAV', 'SHOT2.PNG'], 'longer');
    const { drive, notices } = mounted(openFolder(path));
    loadState(drive, state);
    expect([drive.identity, notices]).toEqual([identity, expected]);
  });

  test('refuses a state with a path that leads outside', () => {
    const { drive, state } = saved();
    expect(() => loadState(drive, { ...state, used: '../x' })).toThrow('damaged');
    expect(() => loadState(drive, { ...state, names: [{ folder: '', table: '../UP/0//' }] })).toThrow(
      'damaged',
    );
  });
});

test('files in memory are told apart by their contents', () => {
  const identities = ['one', 'one', 'two'].map((text) => mounted({ files: { A: text } }).drive.identity);
  expect(identities.map((identity) => identity === identities[0])).toEqual([true, true, false]);
});

test('the identity that stored states and logs hold stays as released', () => {
  const media = [dos1Image(), imageDiskSample(), { files: { A: 'one' } }];
  expect(media.map((medium) => mounted(medium).drive.identity)).toMatchInlineSnapshot(`
    [
      "5819DBCF8C590667",
      "1C24E6148AA253B3",
      "7564DCC82BD60CB3",
    ]
  `);
});
