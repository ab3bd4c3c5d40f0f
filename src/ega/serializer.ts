/**
 * The path from display memory to the colour outputs: the fetch, the character generator, the graphics
 * controller's shift registers, and the attribute controller's blink, underline, cursor and panning.
 *
 * A character's eight dots travel as eight four-bit palette indexes in one word, the leftmost lowest.
 */
import { type AttributeController, PALETTE_SIZE } from './attributes.js';
import { type Beam, Blink } from './beam.js';
import type { Chips } from './chips.js';
import { isUnderlined, pannedDots, secondHalfOfShift } from './choices.js';
import type { Crtc } from './crtc.js';
import type { GraphicsController } from './graphics.js';
import { Planes } from './planes.js';
import type { Sequencer } from './sequencer.js';

const enum Attribute {
  FontA = 0x08,
  Blink = 0x80,
}

const EVERY_DOT = 0x11111111;
const GLYPH_SHIFT = 5;
/** Codes C0h-DFh, whose eighth dot may be repeated as the ninth. */
const LINE_GRAPHICS_MASK = 0xe0;
const LINE_GRAPHICS = 0xc0;

/** For each byte: its bits, the highest first, in bit 0 of eight dots. */
const BITS_AS_DOTS = new Int32Array(256);
/** For each byte: its pairs of bits, the highest first, in bits 1-0 of four dots. */
const PAIRS_AS_DOTS = new Int32Array(256);
for (let byte = 1; byte < 256; byte++) {
  BITS_AS_DOTS[byte] = (BITS_AS_DOTS[byte >> 1] >>> 4) | ((byte & 1) << 28);
  PAIRS_AS_DOTS[byte] = (PAIRS_AS_DOTS[byte >> 2] >>> 4) | ((byte & 3) << 12);
}

export class Serializer {
  /** The index of the ninth dot of the character that was last shifted out. */
  private ninthDot = 0;
  private readonly words: Int32Array;
  private readonly crtc: Crtc;
  private readonly sequencer: Sequencer;
  private readonly graphics: GraphicsController;
  private readonly attributes: AttributeController;

  constructor(chips: Chips) {
    this.words = chips.memory.words;
    this.crtc = chips.crtc;
    this.sequencer = chips.sequencer;
    this.graphics = chips.graphics;
    this.attributes = chips.attributes;
  }

  /** Dots by which the beam's line is moved left. */
  panning(beam: Beam): number {
    return pannedDots(beam.panning, this.sequencer.dotsPerCharacter === 9);
  }

  /** The colour outputs at one dot of the beam's character. */
  outputsAt(beam: Beam, dot: number): number {
    if (beam.blanked) return 0;
    if (!beam.displayEnable) return this.attributes.overscan;
    const { dotsPerCharacter } = this.sequencer;
    const panned = dot + this.panning(beam);
    const spills = panned >= dotsPerCharacter;
    const position = spills ? panned - dotsPerCharacter : panned;
    const dots = this.shiftOut(beam, spills ? beam.column + 1 : beam.column);
    const index = position === 8 ? this.ninthDot : (dots >> (position << 2)) & 15;
    return this.attributes.outputs[paletteFor(beam) + index];
  }

  /** Writes the colour outputs, a byte a dot and not yet panned, for some columns of the beam's line. */
  writeOutputs(beam: Beam, first: number, end: number, target: DataView, offset: number): void {
    const { outputs } = this.attributes;
    const { dotsPerCharacter } = this.sequencer;
    const palette = paletteFor(beam);
    for (let column = first; column < end; column++, offset += dotsPerCharacter) {
      const dots = this.shiftOut(beam, column);
      target.setInt32(offset, fourOutputs(outputs, palette, dots), true);
      target.setInt32(offset + 4, fourOutputs(outputs, palette, dots >> 16), true);
      if (dotsPerCharacter === 9) target.setUint8(offset + 8, outputs[palette + this.ninthDot]);
    }
  }

  /** The plane address that is fetched for a column of the beam's line. */
  addressFor(beam: Beam, column: number): number {
    const counter = beam.addressAt(column & ~this.sequencer.shiftLoad);
    return this.crtc.memoryAddress(counter, beam.rowScan) & this.sequencer.addressMask;
  }

  private shiftOut(beam: Beam, column: number): number {
    const planes = this.fetch(beam, column);
    return this.attributes.graphics ? this.graphicsDots(planes, column) : this.textDots(planes, beam, column);
  }

  /** With the character generator on, planes 2 and 3 are addressed by the code and the row scan. */
  private fetch(beam: Beam, column: number): number {
    const planes = this.words[this.addressFor(beam, column)];
    if (!this.graphics.characterGenerator) return planes;
    const font = planes & (Attribute.FontA << 8) ? this.sequencer.fontA : this.sequencer.fontB;
    return (planes & 0xffff) | (this.words[font | ((planes & 0xff) << GLYPH_SHIFT) | beam.rowScan] & ~0xffff);
  }

  private graphicsDots(fetched: number, column: number): number {
    this.ninthDot = 0;
    if (this.graphics.floating) return Planes.All;
    const planes = column & this.sequencer.shiftLoad ? secondHalfOfShift(fetched) : fetched;
    const plane0 = planes & 0xff;
    const plane1 = (planes >> 8) & 0xff;
    const plane2 = (planes >> 16) & 0xff;
    const plane3 = planes >>> 24;
    if (this.graphics.interleavedShift) {
      const left = PAIRS_AS_DOTS[plane0] | (PAIRS_AS_DOTS[plane2] << 2);
      const right = PAIRS_AS_DOTS[plane1] | (PAIRS_AS_DOTS[plane3] << 2);
      return left | (right << 16);
    }
    const low = BITS_AS_DOTS[plane0] | (BITS_AS_DOTS[plane1] << 1);
    return low | (BITS_AS_DOTS[plane2] << 2) | (BITS_AS_DOTS[plane3] << 3);
  }

  private textDots(planes: number, beam: Beam, column: number): number {
    const { attributes } = this;
    const attribute = (planes >> 8) & 0xff;
    const blinks = attributes.blinkEnabled ? attribute & Attribute.Blink : 0;
    const foreground = attribute & 15;
    const background = (attribute ^ blinks) >> 4;

    // Nine dots, the ninth in bit 0.
    let pattern = (planes >> 15) & 0x1fe;
    if (attributes.lineGraphics && (planes & LINE_GRAPHICS_MASK) === LINE_GRAPHICS)
      pattern |= (pattern >> 1) & 1;
    if (beam.rowScan === this.crtc.underlineRowScan && isUnderlined(attribute)) pattern = 0x1ff;
    if (beam.blinkCount & Blink.Characters) pattern &= (blinks >> 7) - 1;
    if (beam.cursorRow && this.showsCursor(beam, column)) pattern = 0x1ff;

    const contrast = foreground ^ background;
    this.ninthDot = background ^ (contrast & -(pattern & 1));
    return Math.imul(background, EVERY_DOT) ^ Math.imul(contrast, BITS_AS_DOTS[pattern >> 1]);
  }

  private showsCursor(beam: Beam, column: number): boolean {
    const matched = column - this.crtc.cursorSkew;
    return (
      beam.addressAt(matched) === this.crtc.cursorAddress && matched >= 0 && !(beam.blinkCount & Blink.Cursor)
    );
  }
}

/** Where the beam's blink phase begins in the attribute controller's `outputs`. */
function paletteFor(beam: Beam): number {
  return beam.blinkCount & Blink.Characters ? PALETTE_SIZE : 0;
}

function fourOutputs(outputs: Uint8Array, palette: number, dots: number): number {
  return (
    outputs[palette | (dots & 15)] |
    (outputs[palette | ((dots >> 4) & 15)] << 8) |
    (outputs[palette | ((dots >> 8) & 15)] << 16) |
    (outputs[palette | ((dots >> 12) & 15)] << 24)
  );
}
