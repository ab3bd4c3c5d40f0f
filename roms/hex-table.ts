const enum Ascii {
  Zero = 0x30,
  Nine = 0x39,
  A = 0x41,
  F = 0x46,
}

/** Every pair of hexadecimal digits in a table. It runs at every start, so it makes no strings. */
export function hexBytes(table: string): Uint8Array {
  const bytes = new Uint8Array(table.length >> 1);
  let count = 0;
  for (let i = 0; i < table.length; i++) {
    const high = digit(table.charCodeAt(i));
    if (high >= 0) bytes[count++] = (high << 4) | digit(table.charCodeAt(++i));
  }
  return bytes.slice(0, count);
}

/** The rows of a font that is written a glyph a line, as `code: rows`. */
export function glyphRows(table: string): Uint8Array {
  return hexBytes(table.replace(/^..:/gm, ''));
}

function digit(code: number): number {
  if (code >= Ascii.Zero && code <= Ascii.Nine) return code - Ascii.Zero;
  return code >= Ascii.A && code <= Ascii.F ? code - Ascii.A + 10 : -1;
}
