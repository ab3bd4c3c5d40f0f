import { Session } from '../../src/hosts/session/session.js';
import { InputError, Machine } from '../../src/index.js';
import { echoDisk } from './echo-disk.js';

/** A session at the echo disk's prompt, on a clock that moves only in `pass`. */
export function echoSession(options = {}, actions = {}) {
  const clock = { ms: 0 };
  const job = {
    machine: new Machine({ drives: { A: echoDisk() }, ...options }),
    finished: false,
    runFor: (seconds) => job.machine.runFor(seconds),
    takeSound: () => new Float32Array(0),
  };
  job.machine.runUntilText('> ');
  let state;
  const files = {
    saveState: () => ((state = job.machine.save()), 'saved'),
    loadState: () => ((job.machine = Machine.restore(state)), 'loaded'),
    nextDisk() {
      throw new InputError('there is no other diskette');
    },
    screenshot: ({ width, height }) => `${width}x${height}`,
  };
  const settings = { speed: 1, border: false, scanLines: false, tint: 'green' };
  const session = new Session(job, { now: () => clock.ms, files, actions }, settings);
  const pass = (ms) => {
    for (const end = clock.ms + ms; clock.ms < end; session.tick()) clock.ms += 10;
  };
  return { session, job, clock, pass };
}
