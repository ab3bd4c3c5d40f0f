/** One wire from a device to whatever the board joins it to: an IRQ input, INTR, a gate. */
export interface Line {
  set(level: boolean): void;
}
