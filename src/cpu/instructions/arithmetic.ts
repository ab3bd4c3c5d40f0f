/** ADD, OR, ADC, SBB, AND, SUB, XOR, CMP, TEST, INC, DEC, NOT, NEG, CBW and CWD. */
import { ByteReg, type Core, Reg, Width } from '../core.js';
import type { Flags } from '../flags.js';
import { load, ModRm, readOperand, regField, store, writeOperand } from '../operands.js';
import { Step } from '../steps.js';

/** Bits 5-3 of the opcode, or of the ModR/M byte after an immediate opcode. */
const enum Operation {
  Add,
  Or,
  AddWithCarry,
  SubtractWithBorrow,
  And,
  Subtract,
  Xor,
  Compare,
}

const SIGN_EXTENDED_IMMEDIATE = 0x83;

function operate(flags: Flags, operation: Operation, a: number, b: number, wide: number): number {
  let operands = a ^ b;
  let result: number;
  switch (operation) {
    case Operation.Add:
      result = a + b;
      break;
    case Operation.Or:
      result = operands = a | b;
      break;
    case Operation.AddWithCarry:
      result = a + b + flags.carry;
      break;
    case Operation.SubtractWithBorrow:
      result = a - b - flags.carry;
      break;
    case Operation.And:
      result = operands = a & b;
      break;
    case Operation.Xor:
      result = operands;
      break;
    case Operation.Subtract:
    case Operation.Compare:
      result = a - b;
  }
  return flags.arithmetic(result | 0, operands, wide);
}

function operateOnRegister(cpu: Core, operation: Operation, register: number, b: number, wide: number): void {
  const result = operate(cpu.flags, operation, cpu.get(register, wide), b, wide);
  if (operation !== Operation.Compare) cpu.set(register, wide, result);
}

/** op r/m, reg */
export function aluToOperand(cpu: Core, opcode: number): void {
  const wide = opcode & 1;
  const operation = opcode >> 3;
  const modRm = cpu.code.byte();
  const source = cpu.get(regField(modRm), wide);
  if (modRm >= ModRm.Register) {
    operateOnRegister(cpu, operation, modRm & 7, source, wide);
    cpu.timing.run(Step.ModRmAndClock, 0);
  } else aluToMemory(cpu, operation, modRm, source, wide);
}

function aluToMemory(cpu: Core, operation: Operation, modRm: number, source: number, wide: number): void {
  const result = operate(cpu.flags, operation, load(cpu, modRm, wide), source, wide);
  if (operation === Operation.Compare) cpu.timing.run(Step.Idle + 3, 0);
  else store(cpu, 5, wide, result);
}

/** op reg, r/m */
export function aluToRegister(cpu: Core, opcode: number): void {
  const wide = opcode & 1;
  const modRm = cpu.code.byte();
  const inRegister = modRm >= ModRm.Register;
  const source = inRegister ? cpu.get(modRm & 7, wide) : load(cpu, modRm, wide);
  operateOnRegister(cpu, opcode >> 3, regField(modRm), source, wide);
  cpu.timing.run(inRegister ? Step.ModRmAndClock : Step.Idle + 3, 0);
}

/** op AL or AX, immediate */
export function aluToAccumulator(cpu: Core, opcode: number): void {
  const wide = opcode & 1;
  operateOnRegister(cpu, opcode >> 3, Reg.AX, cpu.code.immediate(wide), wide);
  cpu.timing.run(Step.OpcodeAndImmediate, wide);
}

/** op r/m, immediate */
export function aluImmediate(cpu: Core, opcode: number): void {
  const modRm = cpu.code.byte();
  if (modRm < ModRm.Register) return aluImmediateToMemory(cpu, opcode, modRm);
  operateOnRegister(cpu, regField(modRm), modRm & 7, readImmediate(cpu, opcode), opcode & 1);
  cpu.timing.run(Step.ModRmAndImmediate, hasWordImmediate(opcode));
}

function aluImmediateToMemory(cpu: Core, opcode: number, modRm: number): void {
  const wide = opcode & 1;
  const operation = regField(modRm);
  const result = operate(cpu.flags, operation, load(cpu, modRm, wide), readImmediate(cpu, opcode), wide);
  cpu.timing.run(Step.ImmediateAfterAddress, hasWordImmediate(opcode));
  if (operation === Operation.Compare) cpu.timing.run(Step.Idle + 1, 0);
  else store(cpu, 2, wide, result);
}

function hasWordImmediate(opcode: number): number {
  return opcode & ~(opcode >> 1) & 1;
}

function readImmediate(cpu: Core, opcode: number): number {
  return opcode === SIGN_EXTENDED_IMMEDIATE ? cpu.code.signedByte() & 0xffff : cpu.code.immediate(opcode & 1);
}

export function testOperand(cpu: Core, opcode: number): void {
  const wide = opcode & 1;
  const modRm = cpu.code.byte();
  cpu.flags.logical(readOperand(cpu, modRm, wide) & cpu.get(regField(modRm), wide), wide);
  cpu.timing.run(Step.Idle + 1, 0);
}

export function testAccumulator(cpu: Core, opcode: number): void {
  const wide = opcode & 1;
  cpu.flags.logical(cpu.words[Reg.AX] & cpu.code.immediate(wide), wide);
  cpu.timing.run(Step.OpcodeAndImmediate, wide);
}

export function testImmediate(cpu: Core, modRm: number, wide: number): void {
  const inRegister = modRm >= ModRm.Register;
  const value = inRegister ? cpu.get(modRm & 7, wide) : load(cpu, modRm, wide);
  cpu.flags.logical(value & cpu.code.immediate(wide), wide);
  cpu.timing.run(inRegister ? Step.ModRmAndImmediate : Step.ImmediateAfterAddress, wide);
  cpu.timing.run(Step.Idle + 1, 0);
}

/** INC or DEC of a word register. */
export function countRegister(cpu: Core, opcode: number): void {
  const { words } = cpu;
  words[opcode & 7] = cpu.flags.count(words[opcode & 7], opcode & 8 ? -1 : 1, Width.Word);
  cpu.timing.run(Step.Opcode, 0);
}

/** INC or DEC r/m */
export function countOperand(cpu: Core, modRm: number, wide: number): void {
  const result = cpu.flags.count(readOperand(cpu, modRm, wide), modRm & 8 ? -1 : 1, wide);
  writeOperand(cpu, modRm, wide, result, 1, 2);
}

export function not(cpu: Core, modRm: number, wide: number): void {
  writeOperand(cpu, modRm, wide, ~readOperand(cpu, modRm, wide), 1, 2);
}

export function negate(cpu: Core, modRm: number, wide: number): void {
  writeOperand(cpu, modRm, wide, cpu.flags.subtract(0, readOperand(cpu, modRm, wide), wide), 1, 2);
}

export function convertByteToWord(cpu: Core): void {
  cpu.words[Reg.AX] = (cpu.byte(ByteReg.AL) << 24) >> 24;
  cpu.timing.run(Step.Opcode, 0);
}

export function convertWordToDouble(cpu: Core): void {
  const negative = cpu.words[Reg.AX] >> 15;
  cpu.words[Reg.DX] = 0 - negative;
  cpu.timing.run(Step.Opcode, 0);
  cpu.timing.run(Step.Idle + 3 + negative, 0);
}
