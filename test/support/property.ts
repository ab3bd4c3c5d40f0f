/**
 * Options for `fc.assert`: a fixed seed and `quick` runs. EGA_PC_LONG=1 runs new seeds for
 * EGA_PC_LONG_SECONDS (60) instead; a failure prints its seed, which EGA_PC_SEED repeats.
 */
export function propertyRuns(quick) {
  const { EGA_PC_LONG, EGA_PC_LONG_SECONDS = '60', EGA_PC_SEED } = process.env;
  const seed = EGA_PC_SEED ? Number(EGA_PC_SEED) : undefined;
  if (!EGA_PC_LONG) return { seed: seed ?? 1984, numRuns: quick };
  return { seed, numRuns: 1e9, interruptAfterTimeLimit: Number(EGA_PC_LONG_SECONDS) * 1000 };
}
