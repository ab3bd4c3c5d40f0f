import { constants } from 'node:os';
import { Status } from './status.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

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
