import { make, setText } from '../../front/dom.js';
import type { CardView } from '../../protocol.js';
import { CHIPS, hex, type RegisterView } from './card-facts.js';

const GLOW: Keyframe[] = [{ background: '#ffff5555' }, {}];
const GLOW_MS = 900;

/** Every register, by chip, with its bit fields. */
export class RegistersPanel {
  private readonly rows = new Map<string, Row>();
  private readonly lists = new Map<string, HTMLElement>();
  /** The last few registers to change, so that nobody has to hunt for them. */
  private readonly active = make('div', { class: 'active' });

  constructor(panel: HTMLElement) {
    panel.append(this.active);
    for (const [chip, { name, ports, job, colour }] of Object.entries(CHIPS)) {
      const list = make('div', { class: 'registers' });
      const heading = make('h3', { class: 'chip' }, name, make('code', {}, ports));
      heading.style.setProperty('--chip', colour);
      panel.append(heading, make('p', { class: 'caption' }, job), list);
      this.lists.set(chip, list);
    }
  }

  show({ state }: CardView): void {
    const now = performance.now();
    const moving: string[] = [];
    for (const register of state.registers) {
      const row = this.rows.get(register.id) ?? this.addRow(register);
      row.show(register, now);
      if (now - row.changed < 2 * GLOW_MS) moving.push(`${register.name} ${hex(register.value)}`);
    }
    setText(this.active, moving.length > 0 ? `Changing: ${moving.join(' · ')}` : 'No register is changing.');
  }

  private addRow(register: RegisterView): Row {
    const row = new Row(register);
    this.rows.set(register.id, row);
    this.lists.get(register.chip)?.append(row.element);
    return row;
  }
}

class Row {
  readonly element: HTMLElement;
  changed = -Infinity;
  private readonly summary: HTMLElement;
  private readonly value = make('b');
  private readonly bits = make('code');
  private readonly fields: HTMLElement[];
  private last: number | undefined;

  constructor({ id, name, fields }: RegisterView) {
    this.fields = fields.map(() => make('code'));
    this.summary = make('summary', {}, make('code', {}, id), make('span', {}, name), this.value);
    const lines = fields.map(({ name, bit, width }, i) => {
      const place = width > 1 ? `${bit + width - 1}–${bit}` : String(bit);
      return make('li', {}, make('code', {}, place), make('span', {}, name), this.fields[i]);
    });
    this.element = make('details', {}, this.summary, make('ul', {}, make('li', {}, this.bits), ...lines));
  }

  show({ id, value, fields }: RegisterView, now: number): void {
    if (value === this.last) return;
    // The status registers follow the beam, and would never stop glowing.
    if (this.last !== undefined && !id.startsWith('IST')) {
      this.changed = now;
      this.summary.animate(GLOW, GLOW_MS);
    }
    this.last = value;
    setText(this.value, hex(value));
    setText(this.bits, `binary ${value.toString(2).padStart(8, '0')}, decimal ${value}`);
    fields.forEach((field, i) => setText(this.fields[i], String(field.value)));
  }
}
