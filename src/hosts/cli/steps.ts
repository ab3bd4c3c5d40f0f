import type { Machine } from '../../index.js';

export type Step =
  | { readonly kind: 'until' | 'type'; readonly text: string }
  | { readonly kind: 'wait'; readonly seconds: number };

/** `--until`, `--type` and `--wait`, done in turn as a machine runs. */
export class Steps {
  private next = 0;
  private begunAt: number | undefined;

  constructor(private readonly steps: readonly Step[]) {}

  get remaining(): readonly Step[] {
    return this.steps.slice(this.next);
  }

  /** Emulated seconds that the present step has taken. */
  age(machine: Machine): number {
    return machine.seconds - (this.begunAt ?? machine.seconds);
  }

  /** Passes the steps that are done and begins the next. Returns how long the machine may run before the next call. */
  advance(machine: Machine): number {
    for (; this.next < this.steps.length; this.next++, this.begunAt = undefined) {
      const step = this.steps[this.next];
      if (this.begunAt === undefined && step.kind === 'type') machine.type(step.text);
      this.begunAt ??= machine.seconds;
      if (step.kind === 'wait' && this.age(machine) < step.seconds) return step.seconds - this.age(machine);
      if (step.kind === 'type' && machine.typing) break;
      if (step.kind === 'until' && !machine.shows(step.text)) break;
    }
    return Infinity;
  }
}

export function describe(step: Step): string {
  return step.kind === 'wait' ? `--wait ${step.seconds}` : `--${step.kind} '${step.text}'`;
}
