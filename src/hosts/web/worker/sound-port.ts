import type { SoundOutput } from '../../session/sound.js';

/** Sends samples straight to the audio worklet, which answers with how many it has played. */
export class SoundPort implements SoundOutput {
  queued = 0;
  private port: MessagePort | undefined;

  /** Until this is called, sound is dropped: a browser allows none before the user's first touch. */
  connect(port: MessagePort): void {
    this.port = port;
    port.onmessage = ({ data }: MessageEvent<number>) => (this.queued -= data);
  }

  enqueue(samples: Float32Array): void {
    if (!this.port) return;
    this.queued += samples.length;
    this.port.postMessage(samples);
  }
}
