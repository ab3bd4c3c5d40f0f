/** Segment overrides, REP and LOCK. Of each kind, the last one counts. */
import { type Core, Pending, Prefix, Reg } from '../core.js';
import { Lookahead } from '../instruction-stream.js';
import { Step } from '../steps.js';

const LOCK = 0xf0;

/** Executes `first` and all that follows it, up to the end of an instruction. */
export function prefixed(cpu: Core, first: number): void {
  let opcode = first;
  for (let count = 1; cpu.instructions[opcode] === prefixed; count++) {
    if (opcode < LOCK) cpu.override = Reg.ES + ((opcode >> 3) & 3);
    else if (opcode >= Prefix.RepeatWhileNotZero) cpu.repeat = opcode;
    cpu.prefixCount = (cpu.prefixCount + 1) & 0xffff;
    cpu.timing.run(Step.Opcode, 0);
    // There is no limit to their number. The rest of the machine gets a turn, but no interrupt is taken.
    if (count === Lookahead.Prefixes) return cpu.attend(Pending.Prefixes);
    opcode = cpu.code.byte();
  }
  cpu.instructions[opcode](cpu, opcode);
  if (!(cpu.pending & Pending.Repeat)) cpu.clearPrefixes();
}
