/** An opcode's W bit. Parameters named `wide` hold one. */
export const enum Width {
  Byte,
  Word,
}
