/** The flag instructions, HLT, WAIT and ESC. */
import { Flag } from '../../bus/registers.js';
import { ByteReg, type Core, Pending } from '../core.js';
import { readOperand } from '../operands.js';
import { Step } from '../steps.js';
import { Width } from '../width.js';

export function complementCarry(cpu: Core): void {
  cpu.flags.setCarry(cpu.flags.carry ^ 1);
  cpu.timing.run(Step.Opcode, 0);
}

/** CLC and STC */
export function setCarry(cpu: Core, opcode: number): void {
  cpu.flags.setCarry(opcode & 1);
  cpu.timing.run(Step.Opcode, 0);
}

export function disableInterrupts(cpu: Core): void {
  cpu.flags.control &= ~Flag.Interrupt;
  cpu.timing.run(Step.Opcode, 0);
}

export function enableInterrupts(cpu: Core): void {
  cpu.flags.control |= Flag.Interrupt;
  cpu.attend(Pending.IntrDelay);
  cpu.timing.run(Step.Opcode, 0);
}

/** CLD and STD */
export function setDirection(cpu: Core, opcode: number): void {
  cpu.flags.control = (cpu.flags.control & ~Flag.Direction) | ((opcode & 1) * Flag.Direction);
  cpu.timing.run(Step.Opcode, 0);
}

export function storeAhInFlags(cpu: Core): void {
  cpu.flags.word = (cpu.flags.word & 0xff00) | cpu.byte(ByteReg.AH);
  cpu.timing.run(Step.Opcode, 0);
  cpu.timing.run(Step.Idle + 2, 0);
}

export function loadAhFromFlags(cpu: Core): void {
  cpu.setByte(ByteReg.AH, cpu.flags.word);
  cpu.timing.run(Step.Opcode, 0);
}

/** SALC, which is undocumented. */
export function setAlFromCarry(cpu: Core): void {
  cpu.setByte(ByteReg.AL, 0 - cpu.flags.carry);
  cpu.timing.run(Step.OpcodeAndClock, 0);
  cpu.timing.run(Step.Idle + cpu.flags.carry, 0);
}

export function halt(cpu: Core): void {
  cpu.timing.run(Step.Opcode, 0);
  cpu.timing.run(Step.Suspend, 0);
  cpu.attend(Pending.Halt);
}

/** With no 8087, the TEST pin is always low. */
export function wait(cpu: Core): void {
  cpu.timing.run(Step.OpcodeAndClock, 0);
}

/** Reads a memory operand for a coprocessor that is not there. */
export function escape(cpu: Core): void {
  readOperand(cpu, cpu.code.byte(), Width.Word);
}
