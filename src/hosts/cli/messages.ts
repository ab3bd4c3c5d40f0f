const CONTROL_PICTURES = 0x2400;

/** Makes control characters visible, so that a file's name or a guest's output cannot drive the terminal. */
export function asPlainText(text: string, kept = ''): string {
  return text.replace(/\p{Cc}/gu, (character) => {
    if (kept.includes(character)) return character;
    return character < ' ' ? String.fromCharCode(CONTROL_PICTURES + character.charCodeAt(0)) : '\ufffd';
  });
}

/** One line of our own, on standard error. */
export function say(message: string): void {
  process.stderr.write(`ega-pc: ${asPlainText(message)}\n`);
}
