import type { Core, Handler, Instruction } from './core.js';
import * as arithmetic from './instructions/arithmetic.js';
import * as control from './instructions/control.js';
import { asciiAdjust, decimalAdjust } from './instructions/decimal.js';
import { adjustAfterMultiplication } from './instructions/divide.js';
import { group1, group2 } from './instructions/groups.js';
import * as iapx186 from './instructions/iapx186.js';
import * as interrupts from './instructions/interrupts.js';
import * as jumps from './instructions/jumps.js';
import * as moves from './instructions/moves.js';
import { adjustBeforeDivision } from './instructions/multiply.js';
import * as shifts from './instructions/shifts.js';
import * as stack from './instructions/stack.js';
import * as strings from './instructions/strings.js';

/** Those before `Prefix` the inner loop carries out itself. All of their operands are words. */
export const enum Form {
  AluRegisters,
  AluImmediate,
  AluShortImmediate,
  IncrementOrDecrement,
  ShiftLeft,
  MoveRegisters,
  MoveImmediate,
  JumpIf,
  Loop,
  JumpShort,
  Prefix,
  /** MOVSB, with which programs copy four planes at once, gets a direct call. */
  MoveByte,
  /** Plus an index of `InstructionSet.handlers`. */
  Other,
}

export const enum Decoded {
  /** Of an instruction's first two bytes, the bits that choose it: the opcode, and the mod and reg fields. */
  Bits = 0xf8ff,
}

/**
 * Opcodes as Intel's encoding tables give them: bit 7 first, with a letter for a bit that may vary. The mod
 * and reg fields may follow, to make an exception to an earlier line.
 */
type Encodings = readonly (readonly [pattern: string, instruction: Instruction | Form])[];

/** An x is a bit that the 8086 does not decode, which gives the undocumented aliases. */
const ENCODINGS_8086: Encodings = [
  ['00ooo00w', arithmetic.aluToMemory],
  ['00ooo01w', arithmetic.aluFromMemory],
  ['00ooo0d0 11', arithmetic.aluByteRegisters],
  ['00ooo0d1 11', Form.AluRegisters],
  ['00ooo10w', arithmetic.aluAccumulator],
  ['000ss110', stack.pushSegment],
  ['000ss111', stack.popSegment],
  ['001ss110', Form.Prefix],
  ['0010o111', decimalAdjust],
  ['0011o111', asciiAdjust],
  ['0100orrr', Form.IncrementOrDecrement],
  ['01010rrr', stack.pushRegister],
  ['01011rrr', stack.popRegister],
  ['011xcccc', Form.JumpIf],
  ['100000sw', arithmetic.aluImmediateToMemory],
  ['100000x0 11', arithmetic.aluByteImmediate],
  ['10000001 11', Form.AluImmediate],
  ['10000011 11', Form.AluShortImmediate],
  ['1000010w', arithmetic.testOperand],
  ['1000011w', moves.exchangeOperand],
  ['1000100w', moves.moveToMemory],
  ['1000101w', moves.moveFromMemory],
  ['100010d0 11', moves.moveByteRegisters],
  ['100010d1 11', Form.MoveRegisters],
  ['10001100', moves.moveFromSegment],
  ['10001101', moves.loadEffectiveAddress],
  ['10001110', moves.moveToSegment],
  ['10001111', stack.popOperand],
  ['10010rrr', moves.exchangeAccumulator],
  ['10011000', arithmetic.convertByteToWord],
  ['10011001', arithmetic.convertWordToDouble],
  ['10011010', jumps.callFar],
  ['10011011', control.wait],
  ['10011100', stack.pushFlags],
  ['10011101', stack.popFlags],
  ['10011110', control.storeAhInFlags],
  ['10011111', control.loadAhFromFlags],
  ['1010000w', moves.loadAccumulator],
  ['1010001w', moves.storeAccumulator],
  ['10100100', Form.MoveByte],
  ['10100101', strings.moveWordString],
  ['1010o11w', strings.otherString],
  ['1010100w', arithmetic.testAccumulator],
  ['1010101w', strings.storeString],
  ['1010110w', strings.loadString],
  ['10110rrr', moves.moveByteImmediate],
  ['10111rrr', Form.MoveImmediate],
  ['1100f0x0', jumps.returnAndRelease],
  ['110000x1', jumps.returnNear],
  ['1100010s', moves.loadPointer],
  ['1100011w', moves.moveImmediateToOperand],
  ['110010x1', jumps.returnFar],
  ['11001100', interrupts.breakpoint],
  ['11001101', interrupts.interrupt],
  ['11001110', interrupts.interruptOnOverflow],
  ['11001111', interrupts.returnFromInterrupt],
  ['1101000w', shifts.shiftMemory],
  ['1101000w 11', shifts.shiftRegister],
  ['11010001 11100', Form.ShiftLeft],
  ['1101001w', shifts.shiftByCl],
  ['11010100', adjustAfterMultiplication],
  ['11010101', adjustBeforeDivision],
  ['11010110', control.setAlFromCarry],
  ['11010111', moves.translate],
  ['11011ooo', control.escape],
  ['1110000z', jumps.loopWhile],
  ['11100010', Form.Loop],
  ['11100011', jumps.jumpIfCxZero],
  ['1110010w', moves.inputFixed],
  ['1110011w', moves.outputFixed],
  ['11101000', jumps.callNear],
  ['11101001', jumps.jumpNear],
  ['11101010', jumps.jumpFar],
  ['11101011', Form.JumpShort],
  ['1110110w', moves.inputVariable],
  ['1110111w', moves.outputVariable],
  ['1111000x', Form.Prefix],
  ['1111001z', Form.Prefix],
  ['11110100', control.halt],
  ['11110101', control.complementCarry],
  ['1111011w', group1],
  ['1111100c', control.setCarry],
  ['11111010', control.disableInterrupts],
  ['11111011', control.enableInterrupts],
  ['1111110d', control.setDirection],
  ['1111111w', group2],
];

/** These take the place of the 8086's. */
const ENCODINGS_80186: Encodings = [
  ['00001111', iapx186.unusedOpcode],
  ['01100000', iapx186.pushAll],
  ['01100001', iapx186.popAll],
  ['01100010', iapx186.checkBounds],
  ['01100011', iapx186.unusedOpcode],
  ['011001xx', iapx186.unusedOpcode],
  ['011010s0', iapx186.pushImmediate],
  ['011010s1', iapx186.multiplyImmediate],
  ['011011ow', strings.otherString],
  ['1100000w', shifts.shiftByImmediate],
  ['11001000', iapx186.enterProcedure],
  ['11001001', iapx186.leaveProcedure],
  ['11110001', iapx186.unusedOpcode],
  ['1111111w mm111', iapx186.unusedOpcode],
];

interface InstructionSet {
  /** The `Form` of an instruction, by the `Decoded.Bits` of its first two bytes. */
  readonly forms: Uint8Array;
  readonly handlers: readonly Handler[];
}

export function instructionSet(cpu: Core): InstructionSet {
  const forms = new Uint8Array(Decoded.Bits + 1);
  const encodings = cpu.is80186 ? [...ENCODINGS_8086, ...ENCODINGS_80186] : ENCODINGS_8086;
  const instructions = [...new Set(encodings.map(([, each]) => each))].filter(
    (each) => typeof each === 'function',
  );
  for (const [pattern, instruction] of encodings) {
    const form =
      typeof instruction === 'function' ? Form.Other + instructions.indexOf(instruction) : instruction;
    const [opcodeBits, fieldBits = ''] = pattern.split(' ');
    const fields = valuesMatching(fieldBits.padEnd(5, 'x'));
    for (const opcode of valuesMatching(opcodeBits)) {
      for (let i = 0; i < fields.length; i++) forms[opcode | (fields[i] << 11)] = form;
    }
  }
  return { forms, handlers: instructions.map((instruction) => instruction(cpu)) };
}

function valuesMatching(bits: string): number[] {
  const lowest = parseInt(bits.replace(/[a-z]/g, '0'), 2);
  const varying = parseInt(bits.replace(/[a-z]/g, '1'), 2) ^ lowest;
  const values = [lowest];
  for (let some = varying; some !== 0; some = (some - 1) & varying) values.push(lowest | some);
  return values;
}
