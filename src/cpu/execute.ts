/**
 * The inner loop. Most of what programs execute is short jumps and work on word registers. A call would
 * cost more than one of these does, so they are carried out here; the rest are in `instructions/`.
 */
import { type Core, Pending, Prefix, Reg, Width } from './core.js';
import { Lookahead } from './instruction-stream.js';
import { operate, Operation } from './instructions/arithmetic.js';
import { Form, formIndex } from './opcodes.js';
import { Bit } from './operands.js';
import { type Column, Step, Variant } from './steps.js';

/**
 * Executes the instruction at CS:IP, which must have been prepared, and then more for as long as they are
 * in RAM and nothing else needs attention.
 */
export function execute(cpu: Core): void {
  const { forms, instructions } = cpu.instructionSet;
  const { code, timing, flags, words } = cpu;
  let { ip } = code;
  for (;;) {
    const bytes = code.fourAt(ip);
    const index = formIndex(bytes);
    const form: Form = forms[index];
    const reg = (bytes >> 11) & 7;
    const rm = (bytes >> 8) & 7;
    let column: Column;

    switch (form) {
      case Form.AluRegisters:
      case Form.AluImmediate:
      case Form.AluShortImmediate: {
        let operation: Operation = reg;
        let target = rm;
        let source: number;
        if (form === Form.AluImmediate) {
          source = bytes >>> 16;
          column = Step.ModRmAndImmediate | (1 << Variant.Bit);
          ip = (ip + 4) | 0;
        } else if (form === Form.AluShortImmediate) {
          source = ((bytes << 8) >> 24) & 0xffff;
          column = Step.ModRmAndImmediate;
          ip = (ip + 3) | 0;
        } else {
          operation = (bytes >> 3) & 7;
          if (bytes & Bit.ToRegField) target = reg;
          source = words[bytes & Bit.ToRegField ? rm : reg];
          column = Step.ModRmAndClock;
          ip = (ip + 2) | 0;
        }
        const result = operate(flags, operation, words[target], source, Width.Word);
        if (operation !== Operation.Compare) words[target] = result;
        break;
      }

      case Form.IncrementOrDecrement:
        words[bytes & 7] = flags.count(words[bytes & 7], 1 - ((bytes & 8) >> 2), Width.Word);
        column = Step.Opcode;
        ip = (ip + 1) | 0;
        break;

      case Form.ShiftLeft:
        words[rm] = flags.arithmetic(words[rm] << 1, 0, Width.Word);
        column = Step.ModRm;
        ip = (ip + 2) | 0;
        break;

      case Form.MoveRegisters:
        if (bytes & Bit.ToRegField) words[reg] = words[rm];
        else words[rm] = words[reg];
        column = Step.ModRm;
        ip = (ip + 2) | 0;
        break;

      case Form.MoveImmediate:
        words[bytes & 7] = bytes >> 8;
        column = Step.OpcodeAndImmediate | (1 << Variant.Bit);
        ip = (ip + 3) | 0;
        break;

      case Form.JumpIf:
      case Form.Loop:
      case Form.JumpShort:
        ip = (ip + 2) | 0;
        if (form === Form.JumpIf) {
          column = Step.BranchNotTaken;
          if (!flags.satisfy(bytes)) break;
          column = Step.BranchTaken;
        } else if (form === Form.Loop) {
          column = Step.LoopTest;
          if (--words[Reg.CX] === 0) break;
          column = Step.LoopTaken;
        } else column = Step.JumpShort;
        ip = (ip + ((bytes << 16) >> 24)) & 0xffff;
        column |= (ip & 1) << Variant.Bit;
        code.flush();
        break;

      case Form.SegmentPrefix:
      case Form.RepeatPrefix:
      case Form.LockPrefix:
        // Of each kind, the last one counts.
        if (form === Form.SegmentPrefix) cpu.override = Reg.ES + ((bytes >> 3) & 3);
        else if (form === Form.RepeatPrefix) cpu.repeat = Prefix.RepeatWhileNotZero | (bytes & 1);
        cpu.prefixCount = (cpu.prefixCount % Lookahead.CountedPrefixes) + 1;
        column = Step.Opcode;
        ip = (ip + 1) | 0;
        break;

      default:
        code.ip = (ip + 1) | 0;
        instructions[index](cpu, bytes & 0xff);
        ip = code.ip;
        column = -1;
    }

    if (column >= 0) timing.runColumn(column);
    if (cpu.prefixCount !== 0) {
      if (form < Form.SegmentPrefix) cpu.endPrefixes();
      else if (cpu.prefixCount % Lookahead.Prefixes !== 0) continue;
      // There is no limit to their number. The rest of the machine gets a turn, but no interrupt is taken.
      else cpu.attend(Pending.Prefixes);
    }
    if (timing.clock >= timing.deadline || ip >= code.directEnd) break;
  }
  code.ip = ip;
}
