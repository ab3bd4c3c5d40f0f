import type { Screen } from '../../index.js';

/** A recording of the picture or the sound. */
export interface Capture {
  /** Takes in `seconds` more of the run. */
  add(screen: Screen, sound: Float32Array, seconds: number): void;
  finish(): void;
}
