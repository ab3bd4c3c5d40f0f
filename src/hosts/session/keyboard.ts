import { isKeyName, type Machine } from '../../index.js';
import { type Action, actionOfChord, actionOfLetter, HOT_KEYS } from './hot-keys.js';

/** What the keyboard works on. */
export interface Controls {
  readonly machine: Machine;
  readonly paused: boolean;
  readonly helpShown: boolean;
  offers(action: Action): boolean;
  perform(action: Action): void;
  hold(action: Action | undefined): void;
  wake(): void;
}

/** A key repeats by the host's clock. By the guest's, a tap would repeat at a high speed, or if its release came late. */
export const BY_HOST = { typematic: false };

const MODIFIER = /^(Control|Alt|Shift|Meta)(Left|Right)$/;

/** Sorts a host's key events into hot keys and the guest's keys. Keys are named by `KeyboardEvent.code`. */
export class Keyboard {
  private readonly down = new Set<string>();
  /** The keys that the guest was told are down. */
  private readonly given = new Set<string>();
  /** The key of the chord whose action lasts while it is down. */
  private holding: string | undefined;

  constructor(private readonly controls: Controls) {}

  /**
   * `legend` is what the host's layout has on the key: hot keys go by that, the guest's keys by position.
   * Returns whether the key has a use here.
   */
  press(code: string, legend = ''): boolean {
    const { controls } = this;
    if (this.down.has(code)) return true;
    this.down.add(code);
    controls.wake();
    const action = this.chordAction(code, legend);
    if (action) this.startChord(code, action);
    else if (controls.helpShown) this.pick(code, legend);
    else if (!isKeyName(code) || this.isDown('Meta')) return false;
    else if (!controls.paused) {
      this.given.add(code);
      controls.machine.press(code, BY_HOST);
    }
    return true;
  }

  /** The host's own key repeat. Hot keys do not repeat. */
  repeat(code: string): void {
    const { machine, paused, helpShown } = this.controls;
    if (this.given.has(code) && !paused && !helpShown) machine.press(code, BY_HOST);
  }

  release(code: string): void {
    this.down.delete(code);
    if (code === this.holding) this.endHold();
    if (this.given.delete(code)) this.controls.machine.release(code);
  }

  /** For when the host loses the keyboard, and so will not see the keys come up. */
  releaseAll(): void {
    for (const code of [...this.down]) this.release(code);
  }

  private chordAction(code: string, legend: string): Action | undefined {
    const modifiers = { ctrl: this.isDown('Control'), alt: this.isDown('Alt'), shift: this.isDown('Shift') };
    const key = /^[a-z]$/i.test(legend) ? legend.toUpperCase() : code.replace(/^(Key|Numpad(?=Enter))/, '');
    const action = actionOfChord(modifiers, key);
    return action && this.controls.offers(action) ? action : undefined;
  }

  private startChord(code: string, action: Action): void {
    // The guest has seen the modifiers go down. They come up first, so that a saved state holds none.
    for (const key of this.given) {
      if (MODIFIER.test(key) && this.given.delete(key)) this.controls.machine.release(key);
    }
    if (!HOT_KEYS[action].held) return this.controls.perform(action);
    this.holding = code;
    this.controls.hold(action);
  }

  private endHold(): void {
    this.holding = undefined;
    this.controls.hold(undefined);
  }

  /** Any key but a modifier closes the list, and a letter on it acts. */
  private pick(code: string, legend: string): void {
    if (MODIFIER.test(code)) return;
    const action = actionOfLetter(/^[ -~]$/.test(legend) ? legend : code.replace(/^Key/, ''));
    this.controls.perform(action && this.controls.offers(action) ? action : 'help');
  }

  private isDown(modifier: string): boolean {
    return this.down.has(`${modifier}Left`) || this.down.has(`${modifier}Right`);
  }
}
