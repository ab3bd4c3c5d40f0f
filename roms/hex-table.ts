// These run at every start, so they avoid a call or an allocation for each byte.

const ZERO = 0x30;
const NINE = 0x39;
/** Takes the code of A to 10. */
const LETTER_BIAS = 0x37;

/** The bytes of a table that has only pairs of upper-case hexadecimal digits, colons and white space. */
export function hexBytes(table: string): Uint8Array {
  const digits = table.replace(/[\s:]/g, '');
  const bytes = new Uint8Array(digits.length / 2);
  for (let i = 0; i < bytes.length; i++) {
    const high = digits.charCodeAt(2 * i);
    const low = digits.charCodeAt(2 * i + 1);
    bytes[i] = (high - (high > NINE ? LETTER_BIAS : ZERO)) * 16 + low - (low > NINE ? LETTER_BIAS : ZERO);
  }
  return bytes;
}

/** The rows of a font that is written a glyph a line, as `code: rows`. */
export function glyphRows(table: string): Uint8Array {
  return hexBytes(table.replace(/^..:/gm, ''));
}
