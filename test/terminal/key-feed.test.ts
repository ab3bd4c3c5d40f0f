import { expect, test } from 'vitest';
import { KeyDecoder } from '../../src/hosts/terminal/key-decoder.js';
import { KeyFeed } from '../../src/hosts/terminal/key-feed.js';
import { echoSession } from '../support/session.js';

function rig() {
  const { machine } = echoSession().session;
  const feed = new KeyFeed();
  const send = (text, seconds) => {
    for (const input of new KeyDecoder().decode(text)) feed.add(input);
    for (const end = machine.seconds + seconds; machine.seconds < end; machine.runFor(0.01))
      feed.update(machine);
  };
  return { machine, send, line: () => machine.screen.text().split('\n').at(-1) };
}

test('characters, function keys and pastes arrive in order', () => {
  const { send, line } = rig();
  send('A', 0.03);
  send('!', 0.03);
  send('é\x1b[15~\x1b[15~\x1bx\x1b[200~{Enter}\x1b[201~\x1b[Dz', 1.5);
  expect(line()).toBe('> A!é[3F][3F][2D]{Enter}[4B]z');
});

test('a key that the terminal repeats builds no backlog, and comes up when the repeats stop', () => {
  const { machine, send, line } = rig();
  for (let i = 0; i < 15; i++) send('\x1b[1;2Q', 0.03);
  const shiftFlags = () => machine.readMemory(0x417, 1)[0];
  expect(shiftFlags()).toBe(0x02);
  send('', 0.15);
  expect(line()).toBe(`> ${'[55]'.repeat(15)}`);
  expect(shiftFlags()).toBe(0);
});
