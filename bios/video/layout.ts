export const ROM_SEGMENT = 0xc000;
export const ROM_SIZE = 0x4000;

/** Offsets that programs can see. They are IBM's. */
export const enum Offset {
  PowerOn = 0x0003,
  /** Where programs look for the letters "IBM". */
  Signature = 0x001e,
  SavePointers = 0x010c,
  Parameters = 0x0717,
  VideoIo = 0x0cd7,
  PrintScreen = 0x21a7,
  Font8x14 = 0x2230,
  Font9x14Supplement = 0x3030,
  Font8x8 = 0x3160,
  Font8x8Upper = 0x3560,
}

/**
 * Where each family keeps its resumable steps, in the order in which it defines them. Saved states hold
 * these addresses, so a block never moves and a new step goes last in its block.
 */
export const enum Block {
  SelfTest = 0x0200,
  Configuration = 0x0240,
  SignalTest = 0x0280,
  MemoryTest = 0x02c0,
  Speaker = 0x0300,
  Firmware = 0x0340,
  Beam = 0x0380,
  ModeSet = 0x03c0,
  Scroll = 0x0400,
  ReadCharacter = 0x0440,
  WriteCharacter = 0x0480,
  Palette = 0x04c0,
  Teletype = 0x0500,
  Fonts = 0x0540,
  WriteString = 0x0580,
  PrintScreen = 0x05c0,
}
