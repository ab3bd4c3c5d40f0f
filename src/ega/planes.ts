/** The four planes' bytes at one address travel together in a 32-bit word, plane 0 lowest. */

export const enum Planes {
  All = -1,
  Even = 0x00ff00ff,
  Odd = ~0x00ff00ff,
}

/** The same byte in every plane. */
export function inEveryPlane(byte: number): number {
  return Math.imul(byte, 0x01010101);
}

/** FFh in each plane whose bit is set in a four-bit value. */
export function planesOf(bits: number): number {
  return Math.imul(Math.imul(bits, 0x00204081) & 0x01010101, 0xff);
}

export function byteOfPlane(planes: number, plane: number): number {
  return (planes >> (plane << 3)) & 0xff;
}
