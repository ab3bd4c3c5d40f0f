const CONTROL_PICTURES = 0x2400;

/**
 * Makes control and direction-changing characters visible, but for those `kept`, so that a file's name or a
 * guest's output can only be shown.
 */
export function printable(text: string, kept = ''): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, (character) => {
    if (kept.includes(character)) return character;
    return character < ' ' ? String.fromCharCode(CONTROL_PICTURES + character.charCodeAt(0)) : '?';
  });
}

/** Breaks a line at spaces, or within a word that is longer than `columns`. */
export function wrap(line: string, columns: number): string[] {
  if (line.length <= columns) return [line];
  const pieces = line.match(new RegExp(`\\S.{0,${columns - 1}}(?= |$)|\\S{${columns}}`, 'gu')) ?? [];
  return pieces.map((piece) => piece.trimEnd());
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
