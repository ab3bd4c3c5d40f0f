/** Every pair of hexadecimal digits in a table. */
export function hexBytes(table: string): Uint8Array {
  return Uint8Array.from(table.match(/[0-9A-F]{2}/g) ?? [], (digits) => parseInt(digits, 16));
}

/** The rows of a font that is written a glyph a line, as `code: rows`. */
export function glyphRows(table: string): Uint8Array {
  return hexBytes(table.replace(/^..:/gm, ''));
}
