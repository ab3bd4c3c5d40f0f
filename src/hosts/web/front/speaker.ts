import { SAMPLE_RATE } from '../../session/job.js';
import type { Link } from './link.js';

/** Joins the worker to an audio worklet. */
export class Speaker {
  private context: AudioContext | undefined;
  private volume: GainNode | undefined;
  private silent = false;

  constructor(private readonly link: Link) {}

  set muted(muted: boolean) {
    this.silent = muted;
    if (this.volume) this.volume.gain.value = muted ? 0 : 1;
  }

  /** Call it on a key or a click: a browser lets sound start at no other time. */
  wake(): void {
    if (!navigator.userActivation?.hasBeenActive) return;
    if (this.context) return void (this.context.state === 'suspended' && this.context.resume());
    this.context = new AudioContext({ sampleRate: SAMPLE_RATE });
    this.connect(this.context).catch(() => this.link.send('say', 'This browser gives the page no sound'));
  }

  close(): void {
    void this.context?.close();
  }

  private async connect(context: AudioContext): Promise<void> {
    await context.audioWorklet.addModule(new URL('./worklet.js', import.meta.url));
    const node = new AudioWorkletNode(context, 'speaker', { numberOfInputs: 0, outputChannelCount: [1] });
    this.volume = new GainNode(context, { gain: this.silent ? 0 : 1 });
    node.connect(this.volume).connect(context.destination);
    this.link.send('sound', node.port);
  }
}
