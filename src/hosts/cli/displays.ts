import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { InputError } from '../../index.js';
import type { DisplayRequest, Job } from '../session/job.js';
import type { Flags } from './flags.js';
import { say } from './messages.js';
import { Status } from './status.js';

export type Display = NonNullable<Flags['display']>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The display that was asked for, or by default the best that can open. */
export async function chooseDisplay({ display, headless, debug }: Flags): Promise<Display> {
  if (headless || display === 'none') return 'none';
  const terminal = process.stdin.isTTY && process.stdout.isTTY;
  if (display === 'terminal') {
    if (debug)
      throw new InputError('--debug needs the terminal for itself; use --display window or --headless');
    return display;
  }
  const obstacle = await (await import('../window/binding.js')).whyNoWindow();
  if (obstacle === undefined) return 'window';
  if (display === 'window') throw new InputError(`--display window: ${obstacle}`);
  const fallback = terminal && !debug ? 'terminal' : 'none';
  say(`${fallback === 'terminal' ? 'using the terminal' : 'running headless'}: ${obstacle}`);
  return fallback;
}

/** Turns the signals that ask a process to end into an orderly end, so that results are still written. */
export class Interruption {
  status: number | undefined;
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private readonly onSignal = (name: (typeof SIGNALS)[number]): void => {
    this.status = Status.Signal + constants.signals[name];
    this.controller.abort();
  };

  constructor() {
    for (const name of SIGNALS) process.once(name, this.onSignal);
  }

  close(): void {
    for (const name of SIGNALS) process.off(name, this.onSignal);
  }
}

/** Our one-line messages, which go to standard error unless an open display takes them. */
export class Notices {
  /** For the report. */
  readonly all: string[] = [];
  private show: ((message: string) => void) | undefined;
  private static readonly MOST_KEPT = 100;

  readonly tell = (message: string): void => {
    if (this.all.length < Notices.MOST_KEPT) this.all.push(message);
    (this.show ?? say)(message);
  };

  readonly redirect = (show: ((message: string) => void) | undefined): void => {
    this.show = show;
  };
}

export async function show(
  display: 'window' | 'terminal',
  job: Job,
  files: Omit<DisplayRequest['files'], 'screenshot'>,
  { flags, notices, signal }: { flags: Flags; notices: Notices; signal: AbortSignal },
): Promise<void> {
  const { writePng } = await import('../node/png.js');
  const request: DisplayRequest = {
    job,
    files: {
      ...files,
      screenshot(frame) {
        const path = freeScreenshotName();
        writePng(path, frame);
        return `Saved ${path}`;
      },
    },
    speed: flags.speed ?? 1,
    border: flags.border ?? false,
    scanLines: flags.scanLines ?? false,
    tint: flags.tint ?? 'green',
    fullscreen: flags.fullscreen ?? false,
    signal,
    redirectNotices: notices.redirect,
  };
  if (display === 'window') await (await import('../window/window.js')).runInWindow(request);
  else await (await import('../terminal/terminal.js')).runInTerminal(request);
}

function freeScreenshotName(): string {
  for (let number = 1; ; number++) {
    const path = `ega-pc-${String(number).padStart(3, '0')}.png`;
    if (!existsSync(path)) return path;
  }
}
