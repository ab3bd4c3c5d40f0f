/** INT, INTO and IRET, and the entry to an interrupt from any source. */
import { Flag } from '../../bus/registers.js';
import type { Core } from '../core.js';
import { Step } from '../steps.js';
import { enterFar, leave } from './jumps.js';

export const enum InterruptType {
  DivideError = 0,
  SingleStep = 1,
  Nmi = 2,
  Breakpoint = 3,
  Overflow = 4,
  ArrayBounds = 5,
  UnusedOpcode = 6,
}

/** Measured: prefetching stops `clocks` from now, and the vector is read before anything is pushed. */
function enter(cpu: Core, type: number, clocks: number): void {
  const { bus, flags } = cpu;
  if (cpu.interruptObserver) {
    bus.enterDevice(0);
    cpu.interruptObserver(type);
    bus.leaveDevice(0);
  }
  cpu.timing.run(Step.Idle + clocks, 0);
  cpu.timing.run(Step.Suspend, 0);
  const ip = bus.readWord(Step.Read + 3, 0, type * 4);
  const cs = bus.readWord(Step.Read + 1, 0, type * 4 + 2);
  cpu.push(Step.Write + 2, flags.word);
  flags.control &= ~(Flag.Interrupt | Flag.Trap);
  enterFar(cpu, 5, cs, ip);
}

/** An interrupt whose type the CPU supplies. A divide error returns to the next instruction. */
export function raise(cpu: Core, type: InterruptType): void {
  enter(cpu, type, 2);
}

/** INTR: two INTA cycles, in the second of which the interrupt controller gives the type. Guessed: their timing. */
export function acknowledgeInterrupt(cpu: Core, acknowledge: () => number): void {
  cpu.timing.run(Step.Read + 2, 1);
  cpu.bus.enterDevice(0);
  const type = acknowledge();
  cpu.bus.leaveDevice(0);
  enter(cpu, type & 0xff, 2);
}

export function interrupt(cpu: Core): void {
  cpu.timing.run(Step.OpcodeAndByte, 0);
  enter(cpu, cpu.code.byte(), 2);
}

export function breakpoint(cpu: Core): void {
  cpu.timing.run(Step.Opcode, 0);
  enter(cpu, InterruptType.Breakpoint, 4);
}

export function interruptOnOverflow(cpu: Core): void {
  cpu.timing.run(Step.Opcode, 0);
  if (cpu.flags.overflow) enter(cpu, InterruptType.Overflow, 5);
  else cpu.timing.run(Step.Idle + 2, 0);
}

export function returnFromInterrupt(cpu: Core): void {
  cpu.timing.run(Step.OpcodeAndClock, 0);
  leave(cpu, true);
  cpu.loadFlags(cpu.pop(Step.Read));
  cpu.timing.run(Step.Idle + 1, 0);
}
