import { hexBytes } from './hex-table.js';

/** One entry of VIDEO_PARMS. Register values are in hexadecimal, in the order of their indexes. */
interface ModeParameters {
  readonly columns: number;
  readonly rows: number;
  /** Scan lines in a character. */
  readonly points: number;
  readonly pageLength: number;
  /** Registers 1-4. */
  readonly sequencer: string;
  readonly miscellaneous: string;
  /** Registers 0-18h. */
  readonly crtc: string;
  /** Attribute registers 0-Fh. */
  readonly palette: string;
  /** Attribute registers 10h-13h. */
  readonly attribute: string;
  /** Registers 0-8. */
  readonly graphics: string;
}

const TEXT_40: ModeParameters = {
  columns: 40,
  rows: 25,
  points: 8,
  pageLength: 0x0800,
  sequencer: '0B 03 00 03',
  miscellaneous: '23',
  crtc: '37 27 2D 37 31 15 04 11 00 07 06 07 00 00 00 00 E1 24 C7 14 08 E0 F0 A3 FF',
  palette: '00 01 02 03 04 05 06 07 10 11 12 13 14 15 16 17',
  attribute: '08 00 0F 00',
  graphics: '00 00 00 00 00 10 0E 00 FF',
};

const TEXT_80: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 8,
  pageLength: 0x1000,
  sequencer: '01 03 00 03',
  miscellaneous: '23',
  crtc: '70 4F 5C 2F 5F 07 04 11 00 07 06 07 00 00 00 00 E1 24 C7 28 08 E0 F0 A3 FF',
  palette: '00 01 02 03 04 05 06 07 10 11 12 13 14 15 16 17',
  attribute: '08 00 0F 00',
  graphics: '00 00 00 00 00 10 0E 00 FF',
};

const CGA_320: ModeParameters = {
  columns: 40,
  rows: 25,
  points: 8,
  pageLength: 0x4000,
  sequencer: '0B 03 00 02',
  miscellaneous: '23',
  crtc: '37 27 2D 37 30 14 04 11 00 01 00 00 00 00 00 00 E1 24 C7 14 00 E0 F0 A2 FF',
  palette: '00 13 15 17 02 04 06 07 10 11 12 13 14 15 16 17',
  attribute: '01 00 03 00',
  graphics: '00 00 00 00 00 30 0F 00 FF',
};

const CGA_640: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 8,
  pageLength: 0x4000,
  sequencer: '01 01 00 06',
  miscellaneous: '23',
  crtc: '70 4F 59 2D 5E 06 04 11 00 01 00 00 00 00 00 00 E0 23 C7 28 00 DF EF C2 FF',
  palette: '00 17 17 17 17 17 17 17 17 17 17 17 17 17 17 17',
  attribute: '01 00 01 00',
  graphics: '00 00 00 00 00 00 0D 00 FF',
};

const MONOCHROME_TEXT: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 14,
  pageLength: 0x1000,
  sequencer: '00 03 00 03',
  miscellaneous: 'A6',
  crtc: '60 4F 56 3A 51 60 70 1F 00 0D 0B 0C 00 00 00 00 5E 2E 5D 28 0D 5E 6E A3 FF',
  palette: '00 08 08 08 08 08 08 08 10 18 18 18 18 18 18 18',
  attribute: '0E 00 0F 08',
  graphics: '00 00 00 00 00 10 0A 00 FF',
};

const RESERVED: ModeParameters = {
  columns: 40,
  rows: 25,
  points: 8,
  pageLength: 0x4000,
  sequencer: '00 00 00 03',
  miscellaneous: '23',
  crtc: '37 27 2D 37 31 15 04 11 00 07 06 07 00 00 00 00 E1 24 C7 14 08 E0 F0 A3 FF',
  palette: '00 01 02 03 04 05 06 07 10 11 12 13 14 15 16 17',
  attribute: '08 00 0F 00',
  graphics: '00 00 00 00 00 10 0E 00 FF',
};

const COLOUR_FONT_ACCESS: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 8,
  pageLength: 0x1000,
  sequencer: '01 04 00 07',
  miscellaneous: '23',
  crtc: '70 4F 5C 2F 5F 07 04 11 00 07 06 07 00 00 00 00 E1 24 C7 28 08 E0 F0 A3 FF',
  palette: '00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00',
  attribute: '00 00 0F 00',
  graphics: '00 00 00 00 00 00 04 00 FF',
};

const MONOCHROME_FONT_ACCESS: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 14,
  pageLength: 0x1000,
  sequencer: '00 04 00 07',
  miscellaneous: 'A6',
  crtc: '60 4F 56 3A 51 60 70 1F 00 0D 0B 0C 00 00 00 00 5E 2E 5D 28 0D 5E 6E A3 FF',
  palette: '00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00',
  attribute: '0E 00 0F 08',
  graphics: '00 00 00 00 00 00 04 00 FF',
};

const PLANAR_320: ModeParameters = {
  columns: 40,
  rows: 25,
  points: 8,
  pageLength: 0x2000,
  sequencer: '0B 0F 00 06',
  miscellaneous: '23',
  crtc: '37 27 2D 37 30 14 04 11 00 00 00 00 00 00 00 00 E1 24 C7 14 00 E0 F0 E3 FF',
  palette: '00 01 02 03 04 05 06 07 10 11 12 13 14 15 16 17',
  attribute: '01 00 0F 00',
  graphics: '00 00 00 00 00 00 05 0F FF',
};

const PLANAR_640: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 8,
  pageLength: 0x4000,
  sequencer: '01 0F 00 06',
  miscellaneous: '23',
  crtc: '70 4F 59 2D 5E 06 04 11 00 00 00 00 00 00 00 00 E0 23 C7 28 00 DF EF E3 FF',
  palette: '00 01 02 03 04 05 06 07 10 11 12 13 14 15 16 17',
  attribute: '01 00 0F 00',
  graphics: '00 00 00 00 00 00 05 0F FF',
};

const MONOCHROME_GRAPHICS_64K: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 14,
  pageLength: 0x8000,
  sequencer: '05 0F 00 00',
  miscellaneous: 'A2',
  crtc: '60 4F 56 1A 50 E0 70 1F 00 00 00 00 00 00 00 00 5E 2E 5D 14 0D 5E 6E 8B FF',
  palette: '00 08 00 00 18 18 00 00 00 08 00 00 00 18 00 00',
  attribute: '0B 00 05 00',
  graphics: '00 00 00 00 00 10 07 0F FF',
};

const ENHANCED_GRAPHICS_64K: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 14,
  pageLength: 0x8000,
  sequencer: '05 0F 00 00',
  miscellaneous: 'A7',
  crtc: '5B 4F 53 17 50 BA 6C 1F 00 00 00 00 00 00 00 00 5E 2B 5D 14 0F 5F 0A 8B FF',
  palette: '00 01 00 00 04 07 00 00 00 01 00 00 04 07 00 00',
  attribute: '01 00 05 00',
  graphics: '00 00 00 00 00 10 07 0F FF',
};

const MONOCHROME_GRAPHICS: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 14,
  pageLength: 0x8000,
  sequencer: '01 0F 00 06',
  miscellaneous: 'A2',
  crtc: '60 4F 56 3A 50 60 70 1F 00 00 00 00 00 00 00 00 5E 2E 5D 28 0D 5E 6E E3 FF',
  palette: '00 08 00 00 18 18 00 00 00 08 00 00 00 18 00 00',
  attribute: '0B 00 05 00',
  graphics: '00 00 00 00 00 00 05 0F FF',
};

const ENHANCED_GRAPHICS: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 14,
  pageLength: 0x8000,
  sequencer: '01 0F 00 06',
  miscellaneous: 'A7',
  crtc: '5B 4F 53 37 52 00 6C 1F 00 00 00 00 00 00 00 00 5E 2B 5D 28 0F 5F 0A E3 FF',
  palette: '00 01 02 03 04 05 14 07 38 39 3A 3B 3C 3D 3E 3F',
  attribute: '01 00 0F 00',
  graphics: '00 00 00 00 00 00 05 0F FF',
};

const ENHANCED_TEXT_40: ModeParameters = {
  columns: 40,
  rows: 25,
  points: 14,
  pageLength: 0x0800,
  sequencer: '0B 03 00 03',
  miscellaneous: 'A7',
  crtc: '2D 27 2B 2D 28 6D 6C 1F 00 0D 06 07 00 00 00 00 5E 2B 5D 14 0F 5E 0A A3 FF',
  palette: '00 01 02 03 04 05 14 07 38 39 3A 3B 3C 3D 3E 3F',
  attribute: '08 00 0F 00',
  graphics: '00 00 00 00 00 10 0E 00 FF',
};

const ENHANCED_TEXT_80: ModeParameters = {
  columns: 80,
  rows: 25,
  points: 14,
  pageLength: 0x1000,
  sequencer: '01 03 00 03',
  miscellaneous: 'A7',
  crtc: '5B 4F 53 37 51 5B 6C 1F 00 0D 06 07 00 00 00 00 5E 2B 5D 28 0F 5E 0A A3 FF',
  palette: '00 01 02 03 04 05 14 07 38 39 3A 3B 3C 3D 3E 3F',
  attribute: '08 00 0F 00',
  graphics: '00 00 00 00 00 10 0E 00 FF',
};

/** VIDEO_PARMS: 23 entries of 64 bytes. Model-transcribed from IBM's BIOS listing. */
export const VIDEO_PARAMETERS: readonly Readonly<Uint8Array>[] = [
  TEXT_40, // mode 0
  TEXT_40, // mode 1
  TEXT_80, // mode 2
  TEXT_80, // mode 3
  CGA_320, // mode 4
  CGA_320, // mode 5
  CGA_640, // mode 6
  MONOCHROME_TEXT, // mode 7
  RESERVED, // mode 8
  RESERVED, // mode 9
  RESERVED, // mode Ah
  COLOUR_FONT_ACCESS, // mode Bh: plane 2 alone, for loading fonts
  MONOCHROME_FONT_ACCESS, // mode Ch: likewise
  PLANAR_320, // mode Dh
  PLANAR_640, // mode Eh
  MONOCHROME_GRAPHICS_64K, // mode Fh with 64K
  ENHANCED_GRAPHICS_64K, // mode 10h with 64K
  MONOCHROME_GRAPHICS, // mode Fh with more
  ENHANCED_GRAPHICS, // mode 10h with more
  ENHANCED_TEXT_40, // mode 0 with 350 lines
  ENHANCED_TEXT_40, // mode 1 with 350 lines
  ENHANCED_TEXT_80, // mode 2 with 350 lines
  ENHANCED_TEXT_80, // mode 3 with 350 lines
].map(encode);

function encode(mode: ModeParameters): Uint8Array {
  const { columns, rows, points, pageLength, sequencer, miscellaneous, crtc, palette, attribute } = mode;
  const registers = hexBytes(sequencer + miscellaneous + crtc + palette + attribute + mode.graphics);
  const entry = new Uint8Array(64);
  entry.set([columns, rows - 1, points, pageLength & 0xff, pageLength >> 8]);
  entry.set(registers, entry.length - registers.length);
  return entry;
}
