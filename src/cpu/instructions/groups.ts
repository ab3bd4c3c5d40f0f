/** The opcodes whose operation is in the reg field of the ModR/M byte. */
import type { Instruction } from '../core.js';
import { readOperand, regField } from '../operands.js';
import { countOperand, negate, not, testImmediate } from './arithmetic.js';
import { divide } from './divide.js';
import { callFarIndirect, callIndirect, jumpFarIndirect, jumpIndirect } from './jumps.js';
import { multiply } from './multiply.js';
import { pushOperand } from './stack.js';

const enum Group1 {
  Test,
  TestAlias,
  Not,
  Negate,
  Multiply,
  MultiplySigned,
  Divide,
  DivideSigned,
}

const enum Group2 {
  Increment,
  Decrement,
  Call,
  CallFar,
  Jump,
  JumpFar,
  Push,
  PushAlias,
}

/** F6h and F7h */
export const group1: Instruction = (cpu) => (opcode) => {
  const wide = opcode & 1;
  const modRm = cpu.code.byte();
  const operation: Group1 = regField(modRm);
  switch (operation) {
    case Group1.Test:
    case Group1.TestAlias:
      return testImmediate(cpu, modRm, wide);
    case Group1.Not:
      return not(cpu, modRm, wide);
    case Group1.Negate:
      return negate(cpu, modRm, wide);
    case Group1.Multiply:
    case Group1.MultiplySigned:
      return multiply(cpu, modRm, wide, operation === Group1.MultiplySigned);
    case Group1.Divide:
    case Group1.DivideSigned:
      return divide(cpu, modRm, wide, operation === Group1.DivideSigned);
  }
};

/** FEh and FFh. Intel defines only INC and DEC for a byte. Guessed: the others take FFh as the high half. */
export const group2: Instruction = (cpu) => (opcode) => {
  const wide = opcode & 1;
  const modRm = cpu.code.byte();
  const operation: Group2 = regField(modRm);
  if (operation <= Group2.Decrement) return countOperand(cpu, modRm, wide);
  const value = readOperand(cpu, modRm, wide) | (wide ? 0 : 0xff00);
  switch (operation) {
    case Group2.Call:
      return callIndirect(cpu, modRm, value);
    case Group2.CallFar:
      return callFarIndirect(cpu, modRm, value);
    case Group2.Jump:
      return jumpIndirect(cpu, modRm, value);
    case Group2.JumpFar:
      return jumpFarIndirect(cpu, modRm, value);
    default:
      return pushOperand(cpu, modRm, value);
  }
};
