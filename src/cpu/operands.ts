/** The ModR/M byte, and the register or memory operand that it names. */
import { type Core, Reg } from './core.js';
import { AddressForm, Step } from './steps.js';

export const enum ModRm {
  /** From here up, the r/m field names a register. */
  Register = 0xc0,
}

export const enum Bit {
  /** The opcode's D bit: the reg field names the destination. */
  ToRegField = 2,
}

const enum Rm {
  BxSi,
  BxDi,
  BpSi,
  BpDi,
  Si,
  Di,
  Bp,
  Bx,
}

export function regField(modRm: number): number {
  return (modRm >> 3) & 7;
}

/** Reads any displacement, and leaves the address in `cpu.segment` and `cpu.offset`. Takes no time. */
export function formAddress(cpu: Core, modRm: number): AddressForm {
  const { words, code } = cpu;
  const mod = modRm >> 6;
  let form = AddressForm.OneRegister;
  let segment = Reg.DS;
  let offset: number;
  switch (modRm & 7) {
    case Rm.BxSi:
      offset = words[Reg.BX] + words[Reg.SI];
      form = AddressForm.FastPair;
      break;
    case Rm.BxDi:
      offset = words[Reg.BX] + words[Reg.DI];
      form = AddressForm.SlowPair;
      break;
    case Rm.BpSi:
      offset = words[Reg.BP] + words[Reg.SI];
      form = AddressForm.SlowPair;
      segment = Reg.SS;
      break;
    case Rm.BpDi:
      offset = words[Reg.BP] + words[Reg.DI];
      form = AddressForm.FastPair;
      segment = Reg.SS;
      break;
    case Rm.Si:
      offset = words[Reg.SI];
      break;
    case Rm.Di:
      offset = words[Reg.DI];
      break;
    case Rm.Bp:
      offset = mod === 0 ? code.word() : words[Reg.BP];
      if (mod === 0) form = AddressForm.Direct;
      else segment = Reg.SS;
      break;
    default:
      offset = words[Reg.BX];
  }
  if (mod !== 0) offset += mod === 1 ? code.signedByte() : code.word();
  cpu.offset = offset & 0xffff;
  cpu.segment = cpu.segmentFor(segment);
  return form + mod * AddressForm.Displacement;
}

/** Runs an instruction up to the point where its memory operand's address is known. */
export function locate(cpu: Core, modRm: number): void {
  cpu.timing.run(Step.Locate + formAddress(cpu, modRm), 0);
}

/** Runs an instruction up to the point where it has its memory operand. */
export function load(cpu: Core, modRm: number, wide: number): number {
  const step = Step.Load + formAddress(cpu, modRm);
  return cpu.bus.read(step, cpu.segment, cpu.offset, wide);
}

/** Writes the memory operand, `clocks` from now. */
export function store(cpu: Core, clocks: number, wide: number, value: number): void {
  cpu.bus.write(Step.Write + clocks, cpu.segment, cpu.offset, wide, value);
}

/** Runs an instruction up to the point where it has its operand, from a register or from memory. */
export function readOperand(cpu: Core, modRm: number, wide: number): number {
  if (modRm < ModRm.Register) return load(cpu, modRm, wide);
  cpu.timing.run(Step.ModRm, 0);
  return cpu.get(modRm & 7, wide);
}

/** Ends an instruction by replacing its operand, after as many clocks as that kind of operand takes. */
export function writeOperand(
  cpu: Core,
  modRm: number,
  wide: number,
  value: number,
  registerClocks: number,
  memoryClocks: number,
): void {
  if (modRm < ModRm.Register) return store(cpu, memoryClocks, wide, value);
  cpu.set(modRm & 7, wide, value);
  cpu.timing.run(Step.Idle + registerClocks, 0);
}

/**
 * The second word of a 32-bit operand, `clocks` from now. Intel leaves a register operand undefined here.
 * Guessed: the last memory operand's offset serves.
 */
export function readSecondWord(cpu: Core, modRm: number, clocks: number): number {
  const segment = modRm >= ModRm.Register ? cpu.segmentFor(Reg.DS) : cpu.segment;
  return cpu.bus.readWord(Step.Read + clocks, segment, (cpu.offset + 2) & 0xffff);
}
