import { make, setText } from '../../front/dom.js';
import type { CardView } from '../../protocol.js';
import { cssColour, hex } from './card-facts.js';

/** From bit 5 down to bit 0. */
const PINS = [...'rgbRGB'];
const ENTRIES = 16;
const COLOURS = 64;

/** The 16 palette registers, and which of the 64 colours the last frame used. */
export class PalettePanel {
  private readonly grid = make('ol', { class: 'swatches' });
  private readonly entries = Array.from({ length: ENTRIES }, (_, index) => {
    const swatch = make('div', { class: 'swatch' });
    const value = make('b');
    const pins = PINS.map((pin) => make('span', {}, pin));
    const label = make('div', { class: 'entry' }, make('span', {}, String(index)), value);
    this.grid.append(
      make('li', {}, swatch, label, make('div', { class: 'pins', 'aria-hidden': 'true' }, ...pins)),
    );
    return { swatch, value, pins };
  });
  private readonly gamut = Array.from({ length: COLOURS }, (_, value) => {
    const cell = make('div', { title: `${hex(value)}h` });
    cell.style.background = cssColour(enhancedColour(value));
    return cell;
  });
  private readonly note = make('p', { class: 'caption' });

  constructor(panel: HTMLElement) {
    const gamut = make('div', { class: 'gamut', role: 'img', 'aria-label': 'The 64 colours' }, ...this.gamut);
    panel.append(this.grid, make('h3', {}, 'The 64 colours of a 5154 at 350 lines'), gamut, this.note);
  }

  show({ state, writes }: CardView): void {
    state.palette.forEach(({ value, rgb }, index) => {
      const entry = this.entries[index];
      entry.swatch.style.background = cssColour(rgb);
      setText(entry.value, `${hex(value)}h`);
      entry.pins.forEach((pin, place) => pin.classList.toggle('on', ((value << place) & 0x20) !== 0));
    });
    const reloads = writes.filter(({ register }) => register.startsWith('AR0'));
    const used = new Set([...state.palette, ...reloads].map(({ value }) => value % COLOURS));
    this.gamut.forEach((cell, value) => cell.classList.toggle('used', used.has(value)));
    const how = reloads.length > 0 ? `, by rewriting it ${reloads.length} times as the beam moved` : '';
    setText(
      this.note,
      `A dot marks each of the ${used.size} values that the palette held in the last frame${how}.`,
    );
  }
}

function enhancedColour(value: number): number {
  const gun = (bit: number): number => ((value >> bit) & 1) * 0xaa + ((value >> (bit + 3)) & 1) * 0x55;
  return (gun(2) << 16) | (gun(1) << 8) | gun(0);
}
