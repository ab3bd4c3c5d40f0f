import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { KeyDecoder } from '../../src/hosts/terminal/key-decoder.js';
import { propertyRuns } from '../support/property.js';

const nameOf = ({ paste, ctrl, alt, shift, key }) =>
  paste ?? `${ctrl ? 'Ctrl+' : ''}${alt ? 'Alt+' : ''}${shift ? 'Shift+' : ''}${key}`;

function decode(...reads) {
  const decoder = new KeyDecoder();
  return [...reads.flatMap((text) => decoder.decode(text)), ...decoder.flush()].map(nameOf);
}

describe("a terminal's keys", () => {
  test.each([
    ['aZé', 'a Z é'],
    ['\r\t\x7f\x1b', 'Enter Tab Backspace Escape'],
    ['\x03\x1d\x00\x1f', 'Ctrl+c Ctrl+] Ctrl+2 Ctrl+-'],
    ['\x1bx\x1b\x01', 'Alt+x Ctrl+Alt+a'],
    ['\x1b\x1b[A', 'Escape ArrowUp'],
    ['\x1bOP\x1b[15~\x1b[21~\x1b[24~', 'F1 F5 F10 F12'],
    ['\x1b[1;5S\x1b[23;3~\x1b[1;2D\x1b[3;7~', 'Ctrl+F4 Alt+F11 Shift+ArrowLeft Ctrl+Alt+Delete'],
    ['\x1b[[A\x1b[11^\x1b[7$\x1b[Z', 'F1 Ctrl+F1 Shift+Home Shift+Tab'],
    ['\x1b[13;5u\x1b[27;6;115~', 'Ctrl+Enter Ctrl+Shift+s'],
    ['a\x1b[?62;4c\x1b[Ib', 'a b'],
  ])('%j is %s', (text, names) => {
    expect(decode(text).join(' ')).toBe(names);
  });

  test('a paste is text, whatever it holds', () => {
    expect(decode('\x1b[200~\x1dq\x1b[24~\x1b[2', '01~x')).toEqual(['\x1dq\x1b[24~', 'x']);
  });

  test('Esc alone waits to see whether a sequence follows', () => {
    const decoder = new KeyDecoder();
    expect([decoder.decode('\x1b'), decoder.undecided]).toEqual([[], true]);
    expect(decoder.decode('[B').map(nameOf)).toEqual(['ArrowDown']);
  });

  test('any characters give the same keys however they are split between reads', () => {
    const piece = fc.oneof(
      fc.constantFrom(
        '\x1b',
        '\x1b[',
        '\x1bO',
        '[',
        '1;5',
        '24',
        '~',
        '$',
        'A',
        'u',
        '\x1b[200~',
        '\x1b[201~',
      ),
      fc.string({ unit: 'binary-ascii', maxLength: 3 }),
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        expect(decode(...pieces.join(''))).toEqual(decode(pieces.join('')));
      }),
      propertyRuns(500),
    );
  });
});
