/**
 * MUL, IMUL and AAD. The microcode multiplies magnitudes by shifting and adding, and keeps the product's
 * sign in the latch that a REP prefix also sets. So REP negates a product.
 */
import { ByteReg, type Core, type Instruction, Prefix, Reg } from '../core.js';
import { ModRm, readOperand } from '../operands.js';
import { Step } from '../steps.js';
import { Width } from '../width.js';

/** The shift-and-add loop: six clocks for each bit of the multiplier, and one more if it is set. */
function loopClocks(multiplier: number, bits: number): number {
  let clocks = 3 + 6 * bits;
  for (let rest = multiplier; rest !== 0; rest &= rest - 1) clocks++;
  return clocks;
}

export function multiply(cpu: Core, modRm: number, wide: number, signed: boolean): void {
  const { flags } = cpu;
  const bits = 8 << wide;
  const mask = (1 << bits) - 1;
  let multiplicand = readOperand(cpu, modRm, wide);
  let multiplier = cpu.get(Reg.AX, wide);
  let negative = cpu.repeat !== Prefix.None;
  let clocks = modRm >= ModRm.Register ? 17 : 16;

  if (signed) {
    clocks += 10;
    if (multiplier >> (bits - 1)) {
      multiplier = (0 - multiplier) & mask;
      negative = !negative;
      clocks += 2;
    }
    if (multiplicand >> (bits - 1)) {
      multiplicand = (0 - multiplicand) & mask;
      negative = !negative;
      clocks -= 1;
    }
  }
  clocks += loopClocks(multiplier, bits);
  let product = Math.imul(multiplier, multiplicand);
  if (negative) {
    product = (0 - product) | 0;
    clocks += 12 - (multiplicand >> (bits - 1));
  }

  const low = product & mask;
  const high = (product >> bits) & mask;
  // Measured: the other flags come from this test of whether the upper half is needed.
  const overflow = flags.add(high, signed ? low >> (bits - 1) : 0, wide) === 0 ? 0 : 1;
  flags.setCarryAndOverflow(overflow, overflow);
  cpu.set(Reg.AX, wide, low);
  cpu.set(wide ? Reg.DX : ByteReg.AH, wide, high);
  cpu.timing.idle(clocks - overflow);
}

/** AAD. Any base may follow the opcode. */
export const adjustBeforeDivision: Instruction = (cpu) => () => {
  const base = cpu.code.byte();
  cpu.words[Reg.AX] = cpu.flags.add(cpu.byte(ByteReg.AL), (cpu.byte(ByteReg.AH) * base) & 0xff, Width.Byte);
  cpu.timing.run(Step.OpcodeAndByte, 0);
  cpu.timing.idle(5 + loopClocks(base, 8));
};
