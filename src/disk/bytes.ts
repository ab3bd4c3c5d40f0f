/** Reading fields and ranges out of byte arrays and image files. */
import type { ImageFile } from './medium.js';

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function hasText(bytes: Uint8Array, offset: number, text: string): boolean {
  return [...text].every((character, i) => bytes[offset + i] === character.charCodeAt(0));
}

export function isBlank(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}

/** What lies past the end of the file reads as zeros. */
export function readPadded(file: ImageFile, offset: number, count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  if (offset < file.size) file.read(offset, bytes.subarray(0, file.size - offset));
  return bytes;
}

export function memoryFile(name: string, bytes: Uint8Array): ImageFile {
  return {
    name,
    size: bytes.length,
    read: (offset, into) => into.set(bytes.subarray(offset, offset + into.length)),
  };
}
