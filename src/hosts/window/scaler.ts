import type { Frame } from '../../index.js';
import type { Size } from './sdl.js';

/** Red, green, blue and alpha bytes, a pixel to a word. */
export interface Bitmap extends Size {
  readonly pixels: Int32Array;
}

/** For each pixel of the result: the first pixel of the source under it, and the next one's share out of `WHOLE`. */
interface Taps {
  readonly first: Int32Array;
  readonly share: Int32Array;
}

const WHOLE = 256;
const EVEN_BYTES = 0x00ff00ff;
const DEEPEST_GAP = 0.55;

/**
 * Scales frames of one size to another. Each dot is a sharp block, and only a pixel that two dots share is
 * blended, so strokes keep an even width at any size. Lines that have not changed are not scaled again.
 */
export class Scaler {
  private readonly result: Bitmap;
  /** The source's lines at the result's width. */
  private readonly widened: Int32Array;
  private readonly changed: Uint8Array;
  private readonly columns: Taps;
  private readonly rows: Taps;
  private readonly brightness: Int32Array;
  /** A copy, since the caller may draw its next frame over the last. */
  private readonly previous: Buffer;

  constructor(
    private readonly from: Size,
    private readonly to: Size,
    private readonly scanLines: boolean,
  ) {
    this.result = { width: to.width, height: to.height, pixels: new Int32Array(to.width * to.height) };
    this.widened = new Int32Array(to.width * (from.height + 1));
    this.changed = new Uint8Array(from.height + 1);
    this.previous = Buffer.alloc(from.width * from.height * 4);
    this.columns = taps(from.width, to.width);
    this.rows = taps(from.height, to.height);
    this.brightness = Int32Array.from({ length: to.height }, (_, y) =>
      scanLines ? WHOLE * beamProfile(y, to.height / from.height) : WHOLE,
    );
  }

  suits(from: Size, to: Size, scanLines: boolean): boolean {
    const same = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;
    return same(from, this.from) && same(to, this.to) && scanLines === this.scanLines;
  }

  /** The result is the scaler's own, and good until the next call. */
  scale({ width, height, pixels }: Frame): Bitmap {
    const bytes = Buffer.from(pixels.buffer, pixels.byteOffset, pixels.length);
    const dots = new Int32Array(pixels.buffer, pixels.byteOffset, width * height);
    for (let line = 0; line < height; line++) {
      const start = line * width * 4;
      const end = start + width * 4;
      this.changed[line] = this.previous.compare(bytes, start, end, start, end) === 0 ? 0 : 1;
      if (!this.changed[line]) continue;
      bytes.copy(this.previous, start, start, end);
      this.widen(dots, line);
    }
    for (let y = 0; y < this.to.height; y++) {
      const line = this.rows.first[y];
      if (this.changed[line] || this.changed[line + 1]) this.fillRow(y, line);
    }
    return this.result;
  }

  private widen(dots: Int32Array, line: number): void {
    const { widened } = this;
    const { first, share } = this.columns;
    const source = line * this.from.width;
    const target = line * this.to.width;
    for (let x = 0; x < first.length; x++) {
      const at = source + first[x];
      widened[target + x] =
        share[x] === 0 ? dots[at] : mix(dots[at], WHOLE - share[x], dots[at + 1], share[x]);
    }
  }

  private fillRow(y: number, line: number): void {
    const { widened } = this;
    const { width, pixels } = this.result;
    const lower = (this.rows.share[y] * this.brightness[y]) >> 8;
    const upper = this.brightness[y] - lower;
    const source = line * width;
    const target = y * width;
    if (upper === WHOLE) return pixels.set(widened.subarray(source, source + width), target);
    for (let x = 0; x < width; x++) {
      pixels[target + x] = mix(widened[source + x], upper, widened[source + width + x], lower);
    }
  }
}

/** A weighted sum of two pixels, two channels to a multiplication. */
export function mix(a: number, shareOfA: number, b: number, shareOfB: number): number {
  const even = Math.imul(a & EVEN_BYTES, shareOfA) + Math.imul(b & EVEN_BYTES, shareOfB);
  const odd = Math.imul((a >> 8) & EVEN_BYTES, shareOfA) + Math.imul((b >> 8) & EVEN_BYTES, shareOfB);
  return ((even >> 8) & EVEN_BYTES) | (odd & ~EVEN_BYTES);
}

function taps(from: number, to: number): Taps {
  const first = new Int32Array(to);
  const share = new Int32Array(to);
  // Two taps can cover no more than one dot's width: when shrinking, that about the pixel's centre.
  const span = Math.min(1, from / to);
  for (let i = 0; i < to; i++) {
    const start = ((i + 0.5) * from) / to - span / 2;
    first[i] = Math.min(from - 1, Math.floor(start + 1e-9));
    const beyond = first[i] === from - 1 ? 0 : start + span - (first[i] + 1);
    share[i] = Math.round((WHOLE * Math.max(0, beyond)) / span);
  }
  return { first, share };
}

/** How bright a row is, from 0 to 1. The gaps fade as the rows become too few to show them without moiré. */
function beamProfile(y: number, rowsPerLine: number): number {
  const depth = DEEPEST_GAP * Math.max(0, Math.min(1, (rowsPerLine - 1.5) / 1.25));
  const phase = (2 * Math.PI * (y + 1)) / rowsPerLine;
  return 1 - depth * ((1 + Math.cos(phase)) / 2);
}
