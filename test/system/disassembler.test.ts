import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Disassembler } from '../../src/debugger/disassembler.js';
import { scratchFolder } from '../support/cli.js';

const SLOT = 16;
const SYNONYMS = {
  jc: 'jb',
  jnc: 'jnb',
  jna: 'jbe',
  jnl: 'jge',
  jng: 'jle',
  loope: 'loopz',
  loopne: 'loopnz',
  xlatb: 'xlat',
  int3: 'int',
  pushaw: 'pusha',
  popaw: 'popa',
};
/** Prefixes, the coprocessor's opcodes, and those that later processors gave other meanings. */
const UNLIKE = /^(26|2e|36|3e|f[0-3]|d[89a-f]|9b|0f|6[3-7]|82)/;

test("every opcode has ndisasm's mnemonic and length", () => {
  const cases = [];
  for (let opcode = 0; opcode < 256; opcode++) {
    for (let reg = 0; reg < 8; reg++) {
      for (const form of [0x00, 0x06, 0x41, 0x82, 0xc3])
        cases.push(Buffer.alloc(SLOT, 0x90).fill(Buffer.of(opcode, form | (reg << 3)), 0, 2));
    }
  }
  const file = join(scratchFolder(), 'code');
  writeFileSync(file, Buffer.concat(cases));
  const theirs = execFileSync('ndisasm', ['-b16', file], { encoding: 'latin1', maxBuffer: 1 << 26 })
    .split('\n')
    .map((line) => line.toLowerCase().split(/\s+/))
    .filter(
      ([at, bytes, name]) => at && parseInt(at, 16) % SLOT === 0 && name !== 'db' && !UNLIKE.test(bytes),
    )
    .filter(([, , name]) => !/^(v|x(begin|abort))/.test(name));
  const disassembler = new Disassembler(true);
  const differences = theirs.flatMap(([at, bytes, name]) => {
    const ours = disassembler.decode((offset) => cases[parseInt(at, 16) / SLOT][offset], 0);
    const same =
      ours.bytes.length * 2 === bytes.length &&
      ours.text.split(' ')[0].toLowerCase() === (SYNONYMS[name] ?? name);
    return same ? [] : [`${bytes}: ${ours.text}, not ${name}`];
  });
  expect(differences).toEqual([]);
  expect(theirs.length).toBeGreaterThan(8000);
});
