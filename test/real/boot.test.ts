import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { egaPc, scratchFolder } from '../support/cli.js';
import { tool } from '../support/disk-tools.js';
import { fixture, lacks } from '../support/fixtures.js';

const PROMPT = 'A:\\>';
const toolText = (...command) => tool(...command).toString('latin1');
const enter = (line, awaited) => ['--type', `${line}{Enter}`, '--until', awaited];

function copyOf(name) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, readFileSync(fixture(name)));
  return path;
}

function putFile(image, name, contents) {
  execFileSync('mcopy', ['-o', '-i', image, '-', `::${name}`], { input: contents });
}

/** Boots headless, expects every step to be reached, and returns the screen. */
function boot(...args) {
  const { status, stdout, stderr } = egaPc(['boot', ...args, '--headless', '--print-screen']);
  expect(status, stderr + stdout).toBe(0);
  return stdout;
}

/** Boots the larger FreeDOS disk, with `lines` as its AUTOEXEC.BAT. */
function runBatch(lines, ...args) {
  const image = copyOf('freedos-1440k.img');
  putFile(
    image,
    'AUTOEXEC.BAT',
    ['@echo off', 'path A:\\FREEDOS\\BIN', ...lines, 'echo Batch ended', ''].join('\r\n'),
  );
  return boot(image, ...args, '--until', 'Batch ended', '--seconds', '600');
}

describe('our firmware', () => {
  test.skipIf(lacks('freedos-360k.img'))('FreeDOS lists its 360K disk, and writes to it', () => {
    const image = copyOf('freedos-360k.img');
    const write = enter('echo from the guest>NEW.TXT{Enter}ver', 'FreeCom');
    expect(boot(image, '--until', PROMPT, ...enter('dir', 'bytes free'), ...write)).toContain(
      '242,688 bytes free',
    );
    expect(toolText('mtype', '-i', image, '::NEW.TXT')).toBe('from the guest\r\n');
  });

  test.skipIf(lacks('freedos-1440k.img'))('FreeDOS boots from 1.44M, knows the date, and writes', () => {
    const image = copyOf('freedos-1440k.img');
    const start = ['--date', '1991-03-04', '--until', 'FreeDOS kernel - SVN (build 2040', '--until', PROMPT];
    boot(image, ...start, ...enter('echo hello>NEW.TXT{Enter}dir NEW.TXT', 'bytes free'));
    expect(toolText('mtype', '-i', image, '::NEW.TXT')).toBe('hello\r\n');
    expect(toolText('mdir', '-i', image, '::NEW.TXT')).toContain('1991-03-04');
  });

  test.skipIf(lacks('bootos.img'))('bootOS lists its programs', () => {
    expect(boot(copyOf('bootos.img'), '--until', '$', ...enter('dir', 'pillman'))).toContain('fbird');
  });

  test.skipIf(lacks('elks.img'))('ELKS gives a shell', () => {
    const steps = ['--until', 'login:', ...enter('root', '#'), ...enter('uname -a', 'ELKS elks 0.7.0')];
    expect(boot(copyOf('elks.img'), ...steps)).toContain('# uname -a');
  });

  test.skipIf(lacks('freedos-1440k.img'))("FreeDOS's mouse driver finds the mouse", () => {
    expect(runBatch(['ctmouse'])).toContain('Installed at COM1');
  });

  test.skipIf(lacks('ACID8253.COM'))('ACID8253 finds nothing wrong with the timer', () => {
    const { stdout } = egaPc([
      'run',
      fixture('ACID8253.COM'),
      '--headless',
      '--cpu',
      '8088',
      '--mhz',
      '4.77',
    ]);
    expect(stdout).not.toContain('FAIL');
    // The check of a write between two reads prints nothing when it passes.
    expect(stdout).toMatch(/read\/write: Testing interleaved write\/read: +PASS!\s+DONE!/);
    expect(stdout.match(/PASS!/g)).toHaveLength(14);
  });
});

describe.each(['ibm-xt.rom', 'glabios.rom'])('%s', (systemRom) => {
  for (const videoRom of [['ibm-ega.rom'], []]) {
    const name = `passes its self test and runs FreeDOS from the 765, with ${videoRom[0] ?? 'our video BIOS'}`;
    test.skipIf(lacks(systemRom, 'freedos-360k.img', ...videoRom))(name, () => {
      const image = copyOf('freedos-360k.img');
      const roms = [
        '--system-rom',
        fixture(systemRom),
        ...videoRom.flatMap((rom) => ['--video-rom', fixture(rom)]),
      ];
      const machine = [image, ...roms, '--cpu', '8088', '--mhz', '4.77', '--ram', '256'];
      // Either ROM waits for a key after an error, and has not yet cleared the screen when the kernel starts.
      expect(boot(...machine, '--until', 'FreeDOS')).not.toMatch(/error|\b\d01\b/i);
      boot(
        ...machine,
        '--until',
        'FreeCom',
        '--wait',
        '3',
        ...enter('echo 765>NEW.TXT{Enter}dir', 'bytes free'),
      );
      expect(toolText('mtype', '-i', image, '::NEW.TXT')).toBe('765\r\n');
    });
  }
});

test.skipIf(lacks('freedos-1440k.img'))('FreeDOS formats a used diskette', () => {
  const image = copyOf('freedos-1440k.img');
  // This kernel refuses FORMAT's INT 26h for a drive that it has never read.
  const lines = ['dir B: >NUL', 'format B: /u /f:1440 /v:NEW /y', 'copy A:\\CONFIG.SYS B:'];
  runBatch(lines, '--drive', `B=${image}`);
  expect(toolText('mdir', '-b', '-i', image, '::').trim()).toBe('::/CONFIG.SYS');
  expect(readFileSync(image).at(-1)).toBe(0xf6);
});

/** An image with one active partition from the second track on, and no code or file system. */
function partitionedImage(cylinders, heads, sectors, type) {
  const path = join(scratchFolder(), 'fixed.img');
  const record = Buffer.alloc(512);
  const last = cylinders - 1;
  record.set([0x80, 1, 1, 0, type, heads - 1, sectors | ((last >> 2) & 0xc0), last & 0xff], 446);
  record.writeUInt32LE(sectors, 454);
  record.writeUInt32LE((cylinders * heads - 1) * sectors, 458);
  record.set([0x55, 0xaa], 510);
  writeFileSync(path, record);
  truncateSync(path, cylinders * heads * sectors * 512);
  return path;
}

test.skipIf(lacks('freedos-1440k.img', 'ibm-xt.rom')).each([
  [10, 306, 4, 17, 0x01],
  [100, 203, 16, 63, 0x06],
])('FreeDOS formats a %i MB disk, boots from it, and copies many files', (_, ...layout) => {
  const image = partitionedImage(...layout);
  const start = layout[2] * 512;
  const install = ['fdisk /mbr 1', 'format C: /u /q /v:FIXED /z:seriously', 'sys C:'];
  runBatch([...install, 'xcopy A:\\FREEDOS\\BIN C:\\BIN\\ /q'], '--drive', `C=${image}`);

  const volume = `${image}@@${start}`;
  putFile(volume, 'AUTOEXEC.BAT', '@echo Started\r\n');
  putFile(volume, 'COPYALL.BAT', 'md COPY\r\ncopy BIN\\*.* COPY>NUL\r\ndir COPY\\XCOPY.EXE\r\n');
  const copy = enter('COPYALL', 'bytes free');
  expect(boot(image, '--until', 'C:\\>', ...copy)).toContain('C:\\COPY');
  expect(boot(image, '--system-rom', fixture('ibm-xt.rom'), '--until', 'C:\\>')).toContain('Started');

  const partition = join(scratchFolder(), 'partition.img');
  writeFileSync(partition, readFileSync(image).subarray(start));
  expect(toolText('fsck.fat', '-n', partition)).toMatch(/: 2\d\d files/);
  const original = toolText('mtype', '-i', fixture('freedos-1440k.img'), '::FREEDOS/BIN/*.EXE');
  expect(toolText('mtype', '-i', volume, '::COPY/*.EXE') === original).toBe(true);
});
