import type { StateFields, Stateful } from '../bus/state.js';

/** An LSI module's address register and the data registers that it points to. */
export class RegisterFile implements Stateful {
  index = 0;
  readonly values: Uint8Array;
  /** The bits that exist at each index: none where there is no register. */
  private readonly widths: Uint8Array;

  constructor(
    private readonly indexMask: number,
    widths: readonly number[],
  ) {
    this.values = new Uint8Array(indexMask + 1);
    this.widths = new Uint8Array(indexMask + 1);
    this.widths.set(widths);
  }

  get selectedExists(): boolean {
    return this.widths[this.index] !== 0;
  }

  select(index: number): void {
    this.index = index & this.indexMask;
  }

  /** The bits of the selected register that a write of `value` would change. */
  changedBy(value: number): number {
    return (value ^ this.values[this.index]) & this.widths[this.index];
  }

  write(value: number): void {
    this.values[this.index] = value & this.widths[this.index];
  }

  reset(): void {
    this.index = 0;
    this.values.fill(0);
  }

  sync(state: StateFields): void {
    this.index = state.integer('index', this.index, 0, this.indexMask);
    state.array('registers', this.values);
    if (state.loading) this.widths.forEach((width, index) => (this.values[index] &= width));
  }
}
