import type { Envelope, Reports, Requests } from '../protocol.js';

/** The page's end of a worker that runs one machine. */
export class Link {
  private readonly worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  private readonly reports = new EventTarget();

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Envelope<Reports>>) =>
      this.reports.dispatchEvent(new CustomEvent(data.kind, { detail: data.body }));
  }

  send<Kind extends keyof Requests>(kind: Kind, body?: Requests[Kind]): void {
    this.worker.postMessage({ kind, body }, body instanceof MessagePort ? [body] : []);
  }

  on<Kind extends keyof Reports>(kind: Kind, listener: (body: Reports[Kind]) => void): void {
    this.reports.addEventListener(kind, (event) => listener((event as CustomEvent<Reports[Kind]>).detail));
  }

  /** The worker could not be loaded, or has met a fault of its own. */
  onFailure(listener: (message: string) => void): void {
    this.worker.addEventListener('error', ({ message }) =>
      listener(`The emulator has stopped: ${message || 'worker.js could not be loaded'}`),
    );
  }

  close(): void {
    this.worker.onmessage = null;
    this.send('close');
  }
}
