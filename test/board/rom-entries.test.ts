import { expect, test } from 'vitest';
import { buildFixedDiskRom } from '../../bios/fixed-disk/rom.js';
import { buildSystemRom } from '../../bios/system/rom.js';
import { hex } from '../../src/bus/hex.js';
import { Dos } from '../../src/dos/dos.js';
import { MouseDriver } from '../../src/dos/mouse/driver.js';
import { newBoard } from '../support/boards.js';

test('no entry of the system, fixed-disk, DOS or mouse ROM has moved, since saved states hold them', async () => {
  const { guest } = newBoard();
  const roms = [
    buildSystemRom(guest, { floppyDrives: [] }),
    buildFixedDiskRom(guest, []),
    new Dos(guest, {}, { drive: 0 }).rom,
    new MouseDriver(guest).rom,
  ];
  const lines = roms.flatMap(({ traps }) =>
    [...traps].map(([address, { name }]) => `${hex(address, 5)} ${name}\n`),
  );
  await expect(lines.sort().join('')).toMatchFileSnapshot('rom-entries.txt');
});
