// The 83-key keyboard's codes, and the BIOS's record of its shift keys.

/** KB_FLAG. The same bits of KB_FLAG_1 say that a lock key or Ins is down. */
export const enum Shift {
  Right = 0x01,
  Left = 0x02,
  Either = 0x03,
  Ctrl = 0x04,
  Alt = 0x08,
  ScrollLock = 0x10,
  NumLock = 0x20,
  CapsLock = 0x40,
  Insert = 0x80,
}

export const enum Scan {
  Digit1 = 0x02,
  Digit2 = 0x03,
  Digit6 = 0x07,
  Minus = 0x0c,
  Equals = 0x0d,
  Backspace = 0x0e,
  Enter = 0x1c,
  Ctrl = 0x1d,
  LeftShift = 0x2a,
  RightShift = 0x36,
  PrtSc = 0x37,
  Alt = 0x38,
  Space = 0x39,
  CapsLock = 0x3a,
  F1 = 0x3b,
  F2 = 0x3c,
  F3 = 0x3d,
  F4 = 0x3e,
  F5 = 0x3f,
  F6 = 0x40,
  F7 = 0x41,
  F10 = 0x44,
  NumLock = 0x45,
  ScrollLock = 0x46,
  Home = 0x47,
  Up = 0x48,
  PgUp = 0x49,
  KeypadMinus = 0x4a,
  Left = 0x4b,
  Keypad5 = 0x4c,
  Right = 0x4d,
  KeypadPlus = 0x4e,
  End = 0x4f,
  Down = 0x50,
  PgDn = 0x51,
  Ins = 0x52,
  Del = 0x53,
}

/** Sent in place of the codes that the keyboard had no room for. */
export const OVERRUN = 0xff;
