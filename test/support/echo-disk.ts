import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const IMAGE = new URL('../programs/boot/echo.img', import.meta.url);

/** The boot disk that echoes keys; echo.asm says what else it does. */
export const echoDisk = () => new Uint8Array(readFileSync(IMAGE));

export function copyEchoDisk(folder, name = 'echo.img') {
  copyFileSync(IMAGE, join(folder, name));
  return join(folder, name);
}

/** The line that Enter last wrote to a copy. */
export const savedLine = (path) => readFileSync(path, 'latin1').slice(512).split('\0')[0];
