export const MAGIC_LENGTH = 8;

/** Tells a save state or an input log by its magic, which docs/formats.md gives. */
export function ownKindOf(bytes: Uint8Array): 'state' | 'log' | undefined {
  const magic = String.fromCharCode(...bytes.subarray(0, MAGIC_LENGTH));
  if (magic === 'EGAPCSAV') return 'state';
  return magic === 'EGAPCLOG' ? 'log' : undefined;
}
