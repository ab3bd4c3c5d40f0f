import { InputError, Machine, TimeoutError } from 'ega-pc';
import { expect, test } from 'vitest';
import { machineRunning } from '../support/machines.js';

function keysSeen(act) {
  const pc = machineRunning('machine/ECHOKEYS.COM');
  act(pc);
  pc.type('{Esc}');
  expect(pc.runUntilExit()).toBe(7);
  return pc.screen
    .text()
    .split(/\s+/)
    .filter((word) => /^[0-9A-F]{4}$/.test(word));
}

test('characters, named keys and chords reach the BIOS', () => {
  expect(keysSeen((pc) => pc.type('aZ|{{}{Enter}{F1}{ctrl+c}{Up}{Alt+X}{Shift+Tab}'))).toEqual(
    '1E61 2C5A 2B7C 1A7B 1B7D 1C0D 3B00 2E03 4800 2D00 0F00'.split(' '),
  );
});

test('a character that no key bears is typed on the keypad', () => {
  expect(keysSeen((pc) => pc.type('e\u0301╬'))).toEqual(['0082', '00CE']);
});

test('pasted text is literal, whatever its line ends', () => {
  expect(keysSeen((pc) => pc.paste('{a}😀\r\n'))).toEqual(['1A7B', '1E61', '1B7D', '1C0D']);
});

test('nothing is lost while the guest is not reading', () => {
  // MOV CX,200; HLT; LOOP: eleven seconds of sleep. Then echo keys until a full stop.
  const pc = machineRunning([
    0xb9, 200, 0, 0xf4, 0xe2, 0xfd, 0xb4, 0x01, 0xcd, 0x21, 0x3c, 0x2e, 0x75, 0xf8, 0xc3,
  ]);
  const text = 'The quick brown fox jumps over the lazy dog.';
  pc.type(text);
  pc.runUntilExit();
  expect(pc.output).toBe(text);
});

test('a held key repeats after half a second, ten times a second', () => {
  const seen = keysSeen((pc) => {
    pc.runFor(1);
    pc.press('KeyQ');
    pc.press('q');
    pc.runFor(1.05);
    pc.releaseAll();
    pc.runFor(1);
  });
  expect(seen).toEqual(new Array(7).fill('1071'));
});

test('without typematic, a key repeats only when it is pressed again, in a replay too', () => {
  const pc = machineRunning('machine/ECHOKEYS.COM');
  pc.runFor(1);
  const recording = pc.record();
  for (let i = 0; i < 2; i++) {
    pc.press('q', { typematic: false });
    pc.runFor(1);
  }
  const replay = Machine.replay(recording.log());
  replay.runFor(replay.replayRemaining);
  for (const { screen } of [pc, replay]) expect(screen.text().match(/1071/g)).toHaveLength(2);
});

test.each([
  ['{Entre}', 'no key called "Entre"'],
  ['a{b', 'not closed'],
  ['€', 'cannot be typed'],
])('%s is refused', (text, cause) => {
  const type = () => machineRunning('machine/ECHOKEYS.COM').type(text);
  expect(type).toThrow(InputError);
  expect(type).toThrow(cause);
});

test('a wait for a key that will not come ends, and says so', () => {
  const run = () => machineRunning('machine/ECHOKEYS.COM').runUntilExit({ timeout: Infinity });
  expect(run).toThrow(TimeoutError);
  expect(run).toThrow('waiting for a key');
});

test('polling for a key is a stall only if nothing else is going on', () => {
  const options = { mhz: 1, drawFrames: false };
  expect(() => machineRunning('machine/POLL.COM', options).runUntilExit()).toThrow('waiting for a key');
  expect(() => machineRunning('machine/POLL.COM', { ...options, args: 'count' }).runUntilExit()).toThrow(
    '120 emulated seconds',
  );
});

test('polling is a stall though interrupts leave litter on another stack', () => {
  // prettier-ignore
  const program = [
    0xbc, 0x00, 0x80,                                     // MOV SP,8000h
    0xb9, 0x20, 0x00, ...new Array(200).fill(0x90), 0x49, // pass some time at many addresses
    0x74, 0x03, 0xe9, 0x32, 0xff,
    0xbc, 0x00, 0x40,                                     // MOV SP,4000h
    0xb4, 0x01, 0xcd, 0x16, 0xe9, 0x22, 0xff,             // look for a key, and start again
  ];
  const run = () => machineRunning(program, { mhz: 1, drawFrames: false }).runUntilExit({ timeout: 300 });
  expect(run).toThrow('waiting for a key');
});

test('a halt with interrupts off is a stall', () => {
  expect(() => machineRunning([0xfa, 0xf4]).runUntilExit()).toThrow('halted with interrupts off');
});
