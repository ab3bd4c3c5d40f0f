import type { Firmware } from './firmware.js';

/**
 * CPU clocks that IBM's ROM takes on an 8086, beyond the port and memory accesses that ours makes too.
 * Measured by running both ROMs; the differential test keeps them honest.
 */
export const enum Cost {
  /** Saving the registers, dispatching and restoring them. */
  Call = 330,
  /** An INT and its IRET, for a call that IBM's ROM makes through the vector and ours makes directly. */
  Interrupt = 100,
  /** A turn of a loop that polls the status port, less the IN. */
  Poll = 16,
  LoadRegisters = 8000,
  SetMode = 1500,
  SetCursorType = 400,
  StoreCursor = 100,
  MoveCursor = 400,
  SelectPage = 750,
  LightPen = 500,
  Query = 80,
  Scroll = 700,
  ScrollRow = 130,
  BlankPlanarRow = 450,
  LocateCell = 350,
  TextCell = 50,
  Cga640Glyph = 450,
  Cga320Glyph = 4800,
  PlanarGlyph = 1300,
  PlanarGlyphRow = 110,
  ReadGlyphRow = 70,
  ReadCga320Row = 450,
  CompareGlyph = 130,
  CgaDot = 400,
  WritePlanarDot = 900,
  ReadPlanarDot = 1000,
  Teletype = 250,
  Palette = 300,
  PaletteRegister = 200,
  LoadGlyph = 70,
  ResizeRows = 900,
  StringCharacter = 200,
  /** One round of the delay loop that times a beep: a quarter of a second at 4.77 MHz. */
  BeepUnit = 65536 * 17,
}

/** CPU clocks for each byte of a string instruction, and the accesses to the card that it makes. */
export const Transfer = {
  copyWords: { clocks: 17, accesses: 2 },
  copyBytes: { clocks: 21, accesses: 2 },
  fillWords: { clocks: 9, accesses: 1 },
  fillBytes: { clocks: 12, accesses: 1 },
  loadBytes: { clocks: 19, accesses: 1 },
} as const;

type Transfer = (typeof Transfer)[keyof typeof Transfer];

/** The card serves the CPU once in this time with 80 columns, and three times with 40. */
const MEMORY_CYCLE_SECONDS = 2e-6;

/** The clocks that a string instruction takes over `bytes` of video memory, wait states included. */
export function transferClocks({ guest, data }: Firmware, transfer: Transfer, bytes: number): number {
  const slot = guest.clocksIn(MEMORY_CYCLE_SECONDS * 1000) / (data.columns > 40 ? 1000 : 3000);
  const slotsPerAccess = Math.ceil(transfer.clocks / transfer.accesses / slot);
  return Math.round(bytes * transfer.accesses * slotsPerAccess * slot);
}
