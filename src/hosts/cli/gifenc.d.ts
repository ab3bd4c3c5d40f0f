/** The part of gifenc that is used here; the package ships no types. */
declare module 'gifenc' {
  export interface Encoder {
    writeHeader(): void;
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { palette: number[][]; delay: number; first: boolean },
    ): void;
    finish(): void;
    bytesView(): Uint8Array;
    reset(): void;
  }
  export function GIFEncoder(options: { auto: boolean }): Encoder;
}
