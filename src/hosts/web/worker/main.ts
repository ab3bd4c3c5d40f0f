/** The worker's entry: the run loop, and requests carried out one at a time in the order they came. */
import { messageOf } from '../../session/text.js';
import type { Envelope, Requests } from '../protocol.js';
import { Engine } from './engine.js';

const engine = new Engine((kind, body, transfer) => postMessage({ kind, body }, { transfer }));

async function carryOut<Kind extends keyof Requests>({
  kind,
  body,
}: Envelope<Requests, Kind>): Promise<void> {
  try {
    await engine.handlers[kind](body);
  } catch (error) {
    engine.say(messageOf(error));
  }
}

const requests = new WritableStream<Envelope<Requests>>({ write: carryOut }).getWriter();
onmessage = ({ data }: MessageEvent<Envelope<Requests>>) => void requests.write(data);

// A timer of no delay takes 4 ms, which a machine that is behind cannot spare. A message takes none.
const { port1: turns, port2: nextTurn } = new MessageChannel();
turns.onmessage = () => {
  if (engine.closed) return close();
  const delay = engine.turn();
  if (delay > 0) setTimeout(() => nextTurn.postMessage(null), delay);
  else nextTurn.postMessage(null);
};
nextTurn.postMessage(null);
