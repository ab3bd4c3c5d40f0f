/** PUSH and POP. */
import { type Core, type Instruction, Reg } from '../core.js';
import { locate, ModRm, writeOperand } from '../operands.js';
import { Step } from '../steps.js';
import { Width } from '../width.js';

/** Documented: before the 80286, PUSH SP stores the value that SP has afterwards. */
export const pushRegister: Instruction = (cpu) => (opcode) => {
  const register = opcode & 7;
  cpu.push(Step.Push, cpu.words[register] - (register === Reg.SP ? 2 : 0));
};

export const popRegister: Instruction = (cpu) => (opcode) => {
  const value = cpu.pop(Step.Pop);
  cpu.words[opcode & 7] = value;
};

export const pushSegment: Instruction = (cpu) => (opcode) => {
  cpu.push(Step.Push, cpu.words[Reg.ES + (opcode >> 3)]);
};

export const popSegment: Instruction = (cpu) => (opcode) => {
  cpu.loadSegment(Reg.ES + (opcode >> 3), cpu.pop(Step.Pop));
};

export const pushFlags: Instruction = (cpu) => () => {
  cpu.push(Step.Push, cpu.flags.word);
};

export const popFlags: Instruction = (cpu) => () => {
  cpu.loadFlags(cpu.pop(Step.Pop));
};

export function pushOperand(cpu: Core, modRm: number, value: number): void {
  if (modRm < ModRm.Register) cpu.push(Step.Write + 3, value);
  else cpu.push(Step.Write + 4, (modRm & 7) === Reg.SP ? value - 2 : value);
}

/** The reg field is ignored. */
export const popOperand: Instruction = (cpu) => () => {
  const modRm = cpu.code.byte();
  if (modRm >= ModRm.Register) cpu.timing.run(Step.ModRm, 0);
  else locate(cpu, modRm);
  const value = cpu.pop(Step.Read + (modRm >= ModRm.Register ? 1 : 3));
  writeOperand(cpu, modRm, Width.Word, value, 1, 3);
};
