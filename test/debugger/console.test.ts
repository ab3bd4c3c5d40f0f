import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CardInspector, Debugger, InputError } from 'ega-pc';
import { readPng } from 'ega-pc/node';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { egaPc, scratchFolder } from '../support/cli.js';
import { digest, machineRunning, programPath } from '../support/machines.js';
import { propertyRuns } from '../support/property.js';

/** `say` gives commands in turn, lets the machine run until it stops, and returns the last answer. */
function debugging(program = 'machine/BUSY.COM', seconds = 1) {
  const pc = machineRunning(program);
  pc.runFor(seconds);
  const files = {};
  const console = new Debugger(pc, {
    writePicture: (name, picture) => (files[name] = picture),
    writeText: (name, text, append) => (files[name] = (append ? files[name] : '') + text),
  });
  const say = (...lines) => lines.map((line) => console.execute(line) + console.runFor(5)).at(-1);
  return { pc, console, say, files };
}

test("gp runs from power-on to the program's first instruction", () => {
  const { pc, say } = debugging('machine/BUSY.COM', 0);
  say('gp');
  const { cs, ds, ip } = pc.registers;
  expect([cs, ip]).toEqual([ds, 0x100]);
  expect(pc.readMemory(cs * 16 + ip, 8)).toEqual(
    Uint8Array.from(readFileSync(programPath('machine/BUSY.COM')).subarray(0, 8)),
  );
});

describe('stepping back', () => {
  test('from a palette write, by 1,000 instructions and forward again, gives the same state', () => {
    const { pc, say } = debugging();
    say('type "abc"', 'br palette');
    for (let i = 0; i < 100; i++) expect(say('g')).toMatch(/Breakpoint 1, write to PALETTE: AR01=/);
    say('bc *');
    const [state, seconds] = [digest(pc.save()), pc.seconds];
    say('tb 1000');
    expect(pc.seconds).toBeLessThan(seconds);
    say('t 1000');
    expect(digest(pc.save())).toBe(state);
  });

  test('visits the states that stepping forwards did, across sleep and saved moments', () => {
    const { pc, say } = debugging();
    const seen = Array.from({ length: 12 }, () => [say('t 3000'), digest(pc.save())]);
    expect(pc.seconds).toBeGreaterThan(1.2);
    for (const [registers, state] of seen.toReversed().slice(1)) {
      expect([say('tb 3000'), digest(pc.save())]).toEqual([registers, state]);
    }
  });

  test('runs back to each earlier breakpoint, and then says that the history begins', () => {
    const { say } = debugging();
    say('bi 8');
    const stops = [say('g'), say('g'), say('g'), say('g')];
    expect([say('gb'), say('gb'), say('gb')]).toEqual(stops.toReversed().slice(1));
    expect(say('gb')).toContain('The history begins here');
  });

  test('does not print the same output twice', () => {
    const { pc, say } = debugging('../../examples/testing/BARS.COM', 0);
    expect(say('g')).toContain('The program ended with status 3');
    say('tb 2000');
    expect(say('g')).toContain('The program ended with status 3');
    expect(pc.output).toBe('Sixteen bars\r\n');
  });
});

describe('breakpoints', () => {
  test.each([
    ['bo 3c5 w', /write to port 3C5: wrote/],
    ['bo 40', /port 040: read/],
    ['bm a000:0 2100', /write to A000:0000, 8448 bytes: .. to A[012]/],
    ['bm 40:6c r', /read of 0040:006C: .. from 0046C/],
    ['bi 16 1', /interrupt 16 with AH=01\nAX=01/],
    ['br sr02', /SR02=.. at line \d+, dot \d+/],
    ['bp f000:e82e', /execution at F000:E82E[^]*firmware/],
  ])('%s stops the run', (command, report) => {
    expect(debugging().say(command, 'g')).toMatch(report);
  });

  test('a scan line stops the beam there, a frame apart, even while the CPU sleeps', () => {
    const { pc, say } = debugging('machine/ECHOKEYS.COM');
    const card = new CardInspector(pc);
    expect(say('bs 123', 'g')).toContain('scan line 123');
    const first = pc.seconds;
    say('g');
    expect(card.state().beam.line).toBe(123);
    expect(1 / (pc.seconds - first)).toBeCloseTo(59.865, 1);
  });

  test('can be listed and cleared', () => {
    const { say } = debugging();
    expect(say('bs 5', 'bi 21 4c', 'bc 1', 'bl')).toBe('2: interrupt 21 with AH=4C');
  });

  test('do not change the run', () => {
    const { pc, console } = debugging();
    ['bm 0:0', 'bo 1', 'bi ff', 'br CR00', 'bp 0:0', 'g'].forEach((line) => console.execute(line));
    console.runFor(0.3);
    const plain = machineRunning('machine/BUSY.COM');
    plain.runFor(pc.seconds);
    expect(digest(pc.save())).toBe(digest(plain.save()));
  });
});

describe('commands', () => {
  test('edit, dump, disassemble, step over and set registers', () => {
    const { pc, say } = debugging([0xeb, 0xfe]);
    say('g 100');
    expect(say('e cs:200 b4 0f cd 10 "Hi"')).toMatch(/:0200 {2}B4 0F CD 10 48 69 +┤\.═\.Hi$/);
    expect(say('u 200 2')).toMatch(/MOV AH,0F\n.*0202 CD10 +INT 10$/);
    expect(say('r ip ip+100', 'p', 'p')).toMatch(/^AX=5003 /);
    expect(pc.registers.ip).toBe(0x204);
  });

  test('a trace has a line an instruction', () => {
    const { say, files } = debugging([0xeb, 0xfe]);
    say('g 100', 'trace out.txt', 't 5', 'trace off', 't');
    expect(files['out.txt']).toMatch(/^( +\d+ \w{4}:0100 EBFE +JMP 0100 +AX=.*\n){5}$/);
  });

  test('a trace that cannot be written stops the run, and says why', () => {
    const writeText = (_name, _text, append) => {
      if (append) throw new InputError('the disk is full');
    };
    const console = new Debugger(machineRunning([0xeb, 0xfe]), { writeText });
    ['trace out.txt', 'g'].forEach((line) => console.execute(line));
    expect(console.runFor(1)).toBe('Error: the disk is full');
    expect(console.running).toBe(false);
  });

  test('the EGA is shown by name, write-only registers too', () => {
    const { say, files } = debugging();
    expect(say('ega CR01')).toMatch(/CR01 +27 +Horizontal Display Enable End/);
    expect(say('ega').split('\n').length).toBeGreaterThan(60);
    expect(say('beam')).toMatch(/15699\.76 Hz.*60\.152 Hz/s);
    expect(say('palette')).toMatch(/AR06 +06 +AA5500/);
    expect(say('latches')).toMatch(/plane 3/);
    say('g', 'plane 2 p.png', 'font 0 f.png');
    expect(files['p.png']).toMatchObject({ width: 320 });
    expect(files['f.png'].pixels).toContain(0xff);
    expect(say('writes')).toMatch(/\d+ +\d+ +(AR01|SR02)/);
  });

  test('any line gets an answer, never an exception', () => {
    const { console } = debugging();
    const names = [...console.execute('?').matchAll(/^ {2}(\S+)/gm)].map(([, name]) => name);
    const word = fc.oneof(
      fc.constantFrom('1', '99', 'ffff:ffff', 'ax', '*', 'r', 'CR', '"', ':', '-'),
      fc.string({ maxLength: 3 }),
    );
    fc.assert(
      fc.property(fc.constantFrom(...names, 'nonsense'), fc.array(word, { maxLength: 3 }), (name, words) => {
        expect(console.execute([name, ...words].join(' '))).not.toMatch(/undefined|NaN/);
      }),
      propertyRuns(300),
    );
    expect(console.execute('d 12345')).toMatch(/^Error: 12345 is not/);
  });
});

test('--debug takes a script on standard input', () => {
  const cwd = scratchFolder();
  const input = 'bi 21 9\ng\nd dx c\nfont 0 font.png\ntrace t.txt\nt 3\nbc *\ntrace off\ng\n';
  const { status, stdout } = egaPc(
    ['run', programPath('../../examples/testing/BARS.COM'), '--headless', '--debug'],
    { cwd, input },
  );
  expect(stdout).toMatch(/-g\nBreakpoint 1, interrupt 21 with AH=09[^]*Sixteen bars\n[^]*Sixteen bars\r\n/);
  expect(readFileSync(join(cwd, 't.txt'), 'utf8').split('\n')).toHaveLength(4);
  expect(readPng(join(cwd, 'font.png')).width).toBeGreaterThan(0);
  expect(status).toBe(3);
});
