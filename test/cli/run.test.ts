import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { readPng } from 'ega-pc/node';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { CLI, egaPc, scratchFolder } from '../support/cli.js';
import { programPath } from '../support/machines.js';

const BARS = 'examples/testing/BARS.COM';
const [CAT, KEYS, BUSY] = ['CAT', 'ECHOKEYS', 'BUSY'].map((name) => programPath(`machine/${name}.COM`));
const headless = (args, options?) => egaPc([...args, '--headless'], options);

function bootDisk(folder = scratchFolder()) {
  const path = join(folder, 'disk.img');
  writeFileSync(path, Buffer.concat([readFileSync(programPath('machine/WRITER.img'))], 360 * 1024));
  return path;
}

describe('run', () => {
  test("gives the program's output, status and last picture", () => {
    const shot = join(scratchFolder(), 'shot.png');
    const result = headless(['run', BARS, '--monitor', '5153', '--screenshot', shot]);
    expect(result).toEqual({ status: 3, stdout: 'Sixteen bars\r\n', stderr: '' });
    expect(Buffer.compare(readPng(shot).pixels, readPng('examples/testing/bars.png').pixels)).toBe(0);
  });

  test('passes bytes through unchanged, and arguments after --', () => {
    const input = Buffer.from(Array.from({ length: 70_000 }, (_, i) => i * 7));
    const { status, stdout, stderr } = egaPc(['run', CAT, '--headless', '--', '-x', '--json', 'é'], {
      input,
      encoding: 'buffer',
    });
    expect(status).toBe(0);
    expect(stdout.equals(input)).toBe(true);
    expect(stderr.toString('latin1')).toBe(' -x --json \x82');
  });

  test('reports in JSON, and nothing else', () => {
    const { status, stdout } = headless(['run', BARS, '--json']);
    expect(status).toBe(3);
    expect(JSON.parse(stdout)).toMatchObject({
      status: 3,
      reason: 'exit',
      stdout: 'Sixteen bars\r\n',
      screen: { mode: 0x0d, width: 320, height: 200 },
    });
  });

  test('takes its steps in order', () => {
    const steps = ['--type', 'a', '--until', '1E61', '--wait', '2', '--type', '{F2}{Esc}'];
    const report = JSON.parse(headless(['run', KEYS, ...steps, '--json']).stdout);
    expect(report.status).toBe(7);
    expect(report.screen.text).toContain('1E61 3C00');
    expect(report.seconds).toBeGreaterThan(2.2);
  });

  test('ends with 124 when a key will never come, and still writes the screenshot', () => {
    const shot = join(scratchFolder(), 'shot.png');
    const { status, stderr } = headless(['run', KEYS, '--screenshot', shot]);
    expect(status).toBe(124);
    expect(stderr).toMatch(/^ega-pc: .*waiting for a key.*\n$/);
    expect(readPng(shot)).toMatchObject({ width: 640, height: 350 });
  });

  test('ends with 124 when time runs out, or the program ends short of an --until', () => {
    expect(headless(['run', BUSY, '--seconds', '0.5'])).toMatchObject({
      status: 124,
      stderr: expect.stringContaining('ran out'),
    });
    expect(headless(['run', BARS, '--until', 'never'])).toMatchObject({
      status: 124,
      stderr: expect.stringContaining("--until 'never'"),
    });
  });

  test('does not wait for a pipe that the program never reads', async () => {
    const child = spawn(process.execPath, [CLI, 'run', BARS, '--headless']);
    expect(await once(child, 'exit')).toEqual([3, null]);
  });

  test.each([[['run', BARS]], [['post']]])('%j does not succeed if its output is lost', (args) => {
    const readOnly = openSync(BARS, 'r');
    const { status, stderr } = headless(args, { stdio: ['ignore', readOnly, 'pipe'] });
    closeSync(readOnly);
    expect(stderr).toMatch(/^ega-pc: cannot write standard output: .*\n$/);
    expect(status).toBe(125);
  });

  test('ends quietly when its reader goes away', async () => {
    const program = join(scratchFolder(), 'YES.COM');
    writeFileSync(program, Uint8Array.of(0xb4, 0x02, 0xb2, 0x79, 0xcd, 0x21, 0xeb, 0xf8));
    const child = spawn(process.execPath, [CLI, 'run', program, '--headless']);
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await once(child, 'close')).toEqual([141, null]);
    expect(stderr).toBe('');
  });
});

describe('paths', () => {
  test('may have spaces, accents, any case and no extension', () => {
    const folder = join(scratchFolder(), 'mes démos');
    mkdirSync(folder);
    copyFileSync(BARS, join(folder, 'Très long nom.Com'));
    chmodSync(folder, 0o555);
    expect(headless([join(folder, 'Très long nom.Com')]).status).toBe(3);
    expect(headless(['run', join(folder, 'très long nom')]).status).toBe(3);
    chmodSync(folder, 0o755);
  });

  test('a ZIP with one top folder and macOS litter opens at the prompt', () => {
    const path = join(scratchFolder(), 'GAME.ZIP');
    const litter = new Uint8Array(4);
    writeFileSync(
      path,
      zipSync({
        'game/bars.com': readFileSync(BARS),
        'game/.DS_Store': litter,
        '__MACOSX/game/._bars.com': litter,
      }),
    );
    const { status, stdout } = headless([path], { input: 'bars\n' });
    expect(stdout).toContain('Sixteen bars');
    expect(status).toBe(3);
  });

  test('no path opens the prompt on the samples', () => {
    const { status, stdout } = headless([
      '--until',
      'C:\\>',
      '--type',
      'dir{Enter}',
      '--until',
      'bytes free',
      '--print-screen',
    ]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/WELCOME +BAT/);
  });
});

describe('boot', () => {
  test.each([
    [[], 'hi'],
    [['--discard-writes'], '\0\0'],
    [['--write-protect'], '\0\0'],
  ])('with %j leaves %j in the file', (flags, sector) => {
    const disk = bootDisk();
    const { status, stdout } = headless([
      'boot',
      disk,
      ...flags,
      '--type',
      'hi',
      '--until',
      'hi',
      '--wait',
      '1',
      '--print-screen',
    ]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/hi\n$/);
    expect(readFileSync(disk).toString('latin1', 512, 514)).toBe(sector);
  });

  test('ends with 0 at --seconds, but with 124 if a step is unfinished', () => {
    expect(headless(['boot', bootDisk(), '--seconds', '1']).status).toBe(0);
    expect(headless(['boot', bootDisk(), '--seconds', '1', '--until', 'never']).status).toBe(124);
  });

  test('on Ctrl+C keeps what was written and still saves its state', async () => {
    const folder = scratchFolder();
    const disk = bootDisk(folder);
    const state = join(folder, 'last.state');
    const child = spawn(process.execPath, [
      CLI,
      'boot',
      disk,
      '--headless',
      '--speed',
      '1',
      '--type',
      'x'.repeat(400),
      '--save-state',
      state,
    ]);
    await expect.poll(() => readFileSync(disk).toString('latin1', 512, 515), { timeout: 60_000 }).toBe('xxx');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([130, null]);
    expect(readFileSync(disk).toString('latin1', 512, 1024)).toMatch(/^x+\0+$/);
    expect(headless(['boot', disk, '--load-state', state, '--seconds', '0.1'])).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});

describe('states, logs and captures', () => {
  test('a saved state goes on where it stopped', () => {
    const state = join(scratchFolder(), 'a.state');
    headless(['run', KEYS, '--type', 'a', '--seconds', '2', '--save-state', state]);
    const { status, stdout } = headless([
      'run',
      KEYS,
      '--load-state',
      state,
      '--save-state',
      state,
      '--type',
      'b{Esc}',
      '--print-screen',
    ]);
    expect(status).toBe(7);
    expect(stdout).toContain('1E61 3062');
  });

  test('a recording replays to the same clock, registers and picture', () => {
    const folder = scratchFolder();
    const [log, first, second] = ['run.log', '1.png', '2.png'].map((name) => join(folder, name));
    const recorded = headless([
      'run',
      BUSY,
      '--wait',
      '0.5',
      '--type',
      'abc',
      '--seconds',
      '1.3',
      '--record',
      log,
      '--screenshot',
      first,
      '--json',
    ]);
    const replayed = headless(['run', BUSY, '--replay', log, '--screenshot', second, '--json']);
    const { seconds, registers } = JSON.parse(recorded.stdout);
    expect(JSON.parse(replayed.stdout)).toMatchObject({ status: 0, reason: 'replay', seconds, registers });
    expect(readFileSync(second).equals(readFileSync(first))).toBe(true);
  });

  test('captures last as long as the run', () => {
    const folder = scratchFolder();
    const [gif, wav] = ['a.gif', 'a.wav'].map((name) => join(folder, name));
    headless(['run', BUSY, '--seconds', '1', '--capture', gif, '--capture', wav]);
    const sound = readFileSync(wav);
    expect(sound.readUInt32LE(40)).toBe(sound.length - 44);
    expect((sound.length - 44) / 2 / sound.readUInt32LE(24)).toBeCloseTo(1, 2);
    expect(Math.max(...new Int16Array(sound.buffer, sound.byteOffset + 44, 40_000))).toBeGreaterThan(1000);
    const picture = readFileSync(gif).toString('latin1');
    expect(picture).toMatch(/^GIF89a[^]*;$/);
    const delays = picture
      .split('\x21\xf9\x04')
      .slice(1)
      .map((block) => block.charCodeAt(1));
    expect(delays.length).toBeGreaterThan(10);
    expect(delays.reduce((sum, delay) => sum + delay)).toBeGreaterThan(60);
  });
});

describe('a refusal is one line that names the cause, with status 125', () => {
  test.each([
    ['boot missing.img', 'missing.img'],
    ['boot empty.img', 'empty.img'],
    ['boot notes.txt', 'notes.txt'],
    ['boot .', 'holds files'],
    ['boot', 'image'],
    ['boot disk.img disk.img', 'given twice'],
    ['run missing.com', 'missing.com'],
    ['run .', 'not a program'],
    ['--monitr 5151', '--monitr'],
    ['--monitor 5150', '--monitor'],
    ['--vram 32', '--vram'],
    ['--ram 9', 'ram'],
    ['--mhz fast', '--mhz'],
    ['--switches C', '--switches'],
    ['--speed 0', '--speed'],
    ['--wait -1', '--wait'],
    ['--date yesterday', 'yesterday'],
    ['--fault smoke', '--fault'],
    ['--drive data', '--drive'],
    ['--type {Entre}', 'Entre'],
    ['--screen second', '--second-adapter'],
    ['--capture a.mp4', '--capture'],
    ['--discard-writes --write-protect', '--write-protect'],
    ['--screenshot nowhere/a.png', 'nowhere/a.png'],
    ['boot disk.img --screenshot disk.img', 'disk in use'],
    ['boot disk.img --drive E=.', 'no drive E'],
    ['--video-rom notes.txt', 'notes.txt'],
    ['--system-rom notes.txt', 'notes.txt'],
    ['--load-state notes.txt --save-state new.state', 'notes.txt: this is not an ega-pc save state'],
    ['--replay empty.img', 'empty.img'],
    ['run notes.txt --screenshot ./notes.txt', 'would be overwritten'],
    ['post --video-rom notes.txt --screenshot notes.txt', 'would be overwritten'],
    ['--save-state new.state --record new.state', 'would be overwritten'],
    ['--screenshot=', 'empty'],
    ['--until=', 'empty'],
    ['run game.zip', 'leave out "run"'],
    ['old.state', '--load-state'],
    ['boot old.log', '--replay'],
    ['bot disk.img', '"bot" is not a command'],
    ['post --until x', '--until'],
    ['boot \x1b[2Jodd\nname', '␛[2Jodd␊name'],
  ])('%j', (line, named) => {
    const cwd = scratchFolder();
    const disk = readFileSync(bootDisk(cwd));
    writeFileSync(join(cwd, 'empty.img'), '');
    writeFileSync(join(cwd, 'notes.txt'), 'Not a disk.\n');
    writeFileSync(join(cwd, 'game.zip'), zipSync({ 'GAME.COM': Uint8Array.of(0xc3) }));
    copyFileSync('test/released/v1-boot.state', join(cwd, 'old.state'));
    copyFileSync('test/released/v1-boot.log', join(cwd, 'old.log'));
    const { status, stdout, stderr } = headless(line.split(' '), { cwd });
    expect(stderr).toMatch(/^ega-pc: .*\n$/);
    expect(stderr).toContain(named);
    expect({ status, stdout }).toEqual({ status: 125, stdout: '' });
    expect(readFileSync(join(cwd, 'disk.img')).equals(disk)).toBe(true);
    expect(existsSync(join(cwd, 'new.state'))).toBe(false);
  });
});

test('a refusal is the only line where no window can open', () => {
  const env = { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '' };
  expect(egaPc(['missing.img'], { env }).stderr).toMatch(/^ega-pc: cannot open missing.img.*\n$/);
});

describe('post', () => {
  test('prints a line a step, and passes', () => {
    const { status, stdout } = egaPc(['post']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/350.* ok\n/);
    expect(stdout).toContain('The card passed');
  });

  test('fails on a broken card, in JSON too', () => {
    const { status, stdout } = egaPc(['post', '--fault', 'slow-clock', '--json']);
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      passed: false,
      steps: expect.arrayContaining([expect.objectContaining({ passed: false })]),
    });
  });
});
