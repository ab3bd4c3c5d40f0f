/**
 * DIV, IDIV and AAM. The microcode divides magnitudes by shifting and subtracting, and keeps the
 * quotient's sign in the latch that a REP prefix also sets. So REP negates IDIV's quotient.
 */
import { ByteReg, type Core, type Instruction, Prefix, Reg } from '../core.js';
import { ModRm, readOperand } from '../operands.js';
import { Step } from '../steps.js';
import { Width } from '../width.js';
import { InterruptType, raise } from './interrupts.js';

const TOO_LARGE = -1;

/**
 * Divides `high:low`, taking the loop's time and leaving its flags. Returns the quotient, or `TOO_LARGE`.
 * `clocks` have yet to pass before the loop begins.
 */
function divideMagnitudes(
  cpu: Core,
  high: number,
  low: number,
  divisor: number,
  wide: number,
  clocks: number,
): number {
  if (high >= divisor) {
    cpu.flags.subtract(high, divisor, wide);
    cpu.timing.idle(clocks + 4);
    return TOO_LARGE;
  }
  const bits = 8 << wide;
  let total = clocks + 6 + 8 * bits;
  let remainder = high;
  let compared = high;
  let quotient = 0;
  for (let bit = bits - 1; bit >= 0; bit--) {
    remainder = (remainder << 1) | ((low >> bit) & 1);
    const fits = (divisor - 1 - remainder) >>> 31;
    // A remainder that has overflowed its register needs no comparison, which saves a clock.
    if (remainder >> bits === 0) {
      compared = remainder;
      total += fits;
    }
    remainder -= divisor & (0 - fits);
    quotient = (quotient << 1) | fits;
  }
  cpu.flags.subtract(compared, divisor, wide);
  // The quotient is gathered inverted, and its top bit is left in CF.
  cpu.flags.setCarry((quotient >> (bits - 1)) ^ 1);
  cpu.timing.idle(total + 2 * (quotient & 1));
  return quotient;
}

export function divide(cpu: Core, modRm: number, wide: number, signed: boolean): void {
  const bits = 8 << wide;
  const mask = (1 << bits) - 1;
  const upperHalf = wide ? Reg.DX : ByteReg.AH;
  let divisor = readOperand(cpu, modRm, wide);
  let high = cpu.get(upperHalf, wide);
  let low = cpu.get(Reg.AX, wide);
  let clocks = modRm >= ModRm.Register ? 6 : 5;
  const negativeDividend = signed && high >> (bits - 1) !== 0;
  let negative = signed && (cpu.repeat !== Prefix.None) !== negativeDividend;

  if (signed) clocks += 10;
  if (negativeDividend) {
    high = (low === 0 ? 0 - high : ~high) & mask;
    low = (0 - low) & mask;
    clocks += 4;
  }
  if (signed && divisor >> (bits - 1)) {
    divisor = (0 - divisor) & mask;
    negative = !negative;
    clocks -= 1;
  }

  const quotient = divideMagnitudes(cpu, high, low, divisor, wide, clocks);
  if (quotient === TOO_LARGE) return raise(cpu, InterruptType.DivideError);
  // Documented: only from the 80186 on may a quotient be the most negative number.
  if (signed && quotient > (mask >> 1) + (cpu.is80186 && negative ? 1 : 0)) {
    cpu.timing.idle(5);
    return raise(cpu, InterruptType.DivideError);
  }
  if (signed) cpu.flags.setCarryAndOverflow(0, 0);
  const remainder = (low - Math.imul(quotient, divisor)) & mask;
  cpu.set(Reg.AX, wide, negative ? 0 - quotient : quotient);
  cpu.set(upperHalf, wide, negativeDividend ? 0 - remainder : remainder);
  cpu.timing.idle(signed ? 13 : 2);
}

/** AAM. Any base may follow the opcode. */
export const adjustAfterMultiplication: Instruction = (cpu) => () => {
  const base = cpu.code.byte();
  const al = cpu.byte(ByteReg.AL);
  cpu.timing.run(Step.OpcodeAndByte, 0);
  const quotient = divideMagnitudes(cpu, 0, al, base, Width.Byte, 3);
  if (quotient === TOO_LARGE) return raise(cpu, InterruptType.DivideError);
  cpu.words[Reg.AX] = (quotient << 8) | cpu.flags.logical(al - quotient * base, Width.Byte);
  cpu.timing.run(Step.Idle + 1, 0);
};
