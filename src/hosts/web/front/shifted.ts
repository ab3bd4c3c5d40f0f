/** What the US layout has on the upper half of each key that is not a letter. */
const SHIFTED: Readonly<Record<string, string>> = {
  ...Object.fromEntries([...')!@#$%^&*('].map((mark, digit) => [`Digit${digit}`, mark])),
  ...{ Backquote: '~', Minus: '_', Equal: '+', BracketLeft: '{', BracketRight: '}', Backslash: '|' },
  ...{ Semicolon: ':', Quote: '"', Comma: '<', Period: '>', Slash: '?' },
};

/** Software that types for the user may send a shifted character without pressing Shift. */
export function lacksShift(event: KeyboardEvent): boolean {
  const { code, key, shiftKey } = event;
  if (shiftKey) return false;
  return key === SHIFTED[code] || (code === `Key${key}` && !event.getModifierState('CapsLock'));
}
