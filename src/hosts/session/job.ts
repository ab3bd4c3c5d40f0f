import type { Frame, Machine } from '../../index.js';

export const SAMPLE_RATE = 48_000;

/** What a display is asked to show: a machine, and whatever drives it besides the user. */
export interface Job {
  /** It is another machine after a state has been loaded or a file opened. */
  readonly machine: Machine;
  /** Nothing is left to do, and the display closes. */
  readonly finished: boolean;
  /** Runs the machine, or does nothing while a debugger holds it. */
  runFor(seconds: number): void;
  /** The speaker's samples at `SAMPLE_RATE` since the last call. The first call starts them. */
  takeSound(): Float32Array;
}

/** The actions that need the host's files. Each returns a line for the user, or throws `InputError`. */
export interface FileActions {
  nextDisk(): string;
  saveState(): string;
  loadState(): string;
  screenshot(frame: Frame): string;
}

export type Tint = 'green' | 'amber' | 'white';

/** What the command line asks of the window or the terminal. */
export interface DisplayRequest {
  readonly job: Job;
  readonly files: FileActions & {
    /** Starts a new machine on a file or folder that was dropped. */
    open(path: string): string;
  };
  /** Times real time; Infinity for as fast as the host can. */
  readonly speed: number;
  readonly border: boolean;
  readonly scanLines: boolean;
  /** The 5151's phosphor. */
  readonly tint: Tint;
  readonly fullscreen: boolean;
  /** Asks the display to close, as on Ctrl+C in the shell. */
  readonly signal: AbortSignal;
  /** Sets where one-line messages go while the display is open; undefined gives them back to standard error. */
  redirectNotices(show: ((message: string) => void) | undefined): void;
}
