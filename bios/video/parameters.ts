// The tables that a program can replace through the save pointer at 40:A8, and loading the card from them.

import { Bda, DATA_AREA } from '../../src/bus/data-area.js';
import type { FarPointer } from '../../src/bus/guest.js';
import { word } from './bytes.js';
import { Attribute, Crtc, Port, Reset, Sequencer } from './card.js';
import { Info, Mode } from './data-area.js';
import type { Firmware } from './firmware.js';

/** The far pointers in the table that the save pointer names. */
export const enum SavePointer {
  Parameters = 0x00,
  DynamicSaveArea = 0x04,
  AlphaOverride = 0x08,
  GraphicsOverride = 0x0c,
}

/** The fields of a mode's entry in the parameter table. */
export const enum Parameter {
  Columns = 0x00,
  LastRow = 0x01,
  Points = 0x02,
  PageLength = 0x03,
  /** Registers 1-4. */
  Sequencer = 0x05,
  Miscellaneous = 0x09,
  Crtc = 0x0a,
  Attribute = 0x23,
  Graphics = 0x37,
  Size = 0x40,
}

/** The dynamic save area holds the palette, and the overscan colour after it. */
export const PALETTE_SIZE = 16;

/** Entries that follow those of modes 0-10h. */
const enum Entry {
  LargeMonochromeGraphics = 0x11,
  LargeEnhancedGraphics = 0x12,
  EnhancedText = 0x13,
}

type Memory = Pick<Firmware, 'guest' | 'data'>;

export function savePointer({ guest }: Memory, which: SavePointer): FarPointer {
  const table = guest.readPointer(DATA_AREA, Bda.SavePtr);
  return guest.readPointer(table.segment, table.offset + which);
}

export function isNull(pointer: FarPointer): boolean {
  return pointer.segment === 0 && pointer.offset === 0;
}

/** A mode's entry. The number is not checked: one beyond 10h indexes the table all the same. */
export function parametersOf(firmware: Memory, mode: number): Uint8Array {
  const { segment, offset } = savePointer(firmware, SavePointer.Parameters);
  return firmware.guest.readBlock(segment, offset + entryOf(firmware, mode) * Parameter.Size, Parameter.Size);
}

/** Loads every register from a mode's entry, and leaves the picture off. */
export function loadRegisters(firmware: Firmware, mode: number): void {
  const { guest, card, data } = firmware;
  const entry = parametersOf(firmware, mode);

  card.sequencer(Sequencer.Reset, Reset.Synchronous);
  // IBM's loop runs one too far, so the Miscellaneous value also goes to index 5, which has no register.
  for (let at = Parameter.Sequencer; at <= Parameter.Miscellaneous; at++) {
    card.sequencer(at - Parameter.Sequencer + 1, entry[at]);
  }
  guest.outByte(Port.Miscellaneous, entry[Parameter.Miscellaneous]);
  card.sequencer(Sequencer.Reset, Reset.Running);

  const crtc = entry.subarray(Parameter.Crtc, Parameter.Attribute);
  crtc.forEach((value, index) => card.crtc(index, value));
  data.setWord(Bda.CursorMode, word(crtc[Crtc.CursorStart], crtc[Crtc.CursorStart + 1]));

  const attributes = entry.subarray(Parameter.Attribute, Parameter.Graphics);
  card.resetAttributeFlipFlop();
  attributes.forEach((value, index) => card.attribute(index, value));
  guest.outByte(Port.Attribute, 0);
  saveColours(firmware, 0, attributes.subarray(0, PALETTE_SIZE));
  saveColours(firmware, PALETTE_SIZE, [attributes[Attribute.Overscan]]);

  guest.outByte(Port.Graphics1Position, 0);
  guest.outByte(Port.Graphics2Position, 1);
  entry.subarray(Parameter.Graphics).forEach((value, index) => card.graphics(index, value));
}

/** Copies colours to the dynamic save area, if there is one: the only way to read the palette back. */
export function saveColours(firmware: Firmware, at: number, colours: ArrayLike<number>): void {
  const area = savePointer(firmware, SavePointer.DynamicSaveArea);
  if (!isNull(area)) firmware.guest.writeBlock(area.segment, area.offset + at, colours);
}

function entryOf({ data }: Memory, mode: number): number {
  if (mode <= Mode.Colour80 && data.enhancedText) return Entry.EnhancedText + mode;
  if (mode === Mode.MonochromeGraphics && data.has(Info.MemorySize)) return Entry.LargeMonochromeGraphics;
  if (mode === Mode.EnhancedGraphics && data.has(Info.MemorySize)) return Entry.LargeEnhancedGraphics;
  return mode;
}
