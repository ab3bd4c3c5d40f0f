import { hex } from '../bus/hex.js';
import { viewOf } from './bytes.js';

/** A quick 64-bit fingerprint that tells media apart. It is no defence against forgery. */
export class Digest {
  private low = 0x1984;
  private high = 0x8086;

  addNumber(value: number): this {
    const low = Math.imul(this.low ^ value, 0x9e3779b1);
    const high = Math.imul(this.high + value, 0x85ebca6b);
    this.low = low ^ (low >>> 15);
    this.high = (high ^ (high >>> 13)) + low;
    this.high |= 0;
    return this;
  }

  addBytes(bytes: Uint8Array): this {
    const view = viewOf(bytes);
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) this.addNumber(view.getInt32(at, true));
    for (; at < bytes.length; at++) this.addNumber(bytes[at]);
    return this.addNumber(bytes.length);
  }

  addText(text: string): this {
    for (let at = 0; at < text.length; at++) this.addNumber(text.charCodeAt(at));
    return this.addNumber(text.length);
  }

  toString(): string {
    return hex(this.high >>> 0, 8) + hex(this.low >>> 0, 8);
  }
}
