import type { Guest } from '../../bus/guest.js';
import { Rom, Stub } from '../../bus/rom.js';
import type { StateFields, Stateful } from '../../bus/state.js';

export class MouseDriver implements Stateful {
  readonly rom: Rom;

  constructor(guest: Guest) {
    this.rom = new Rom(guest, 0xd800, 0, 0x800, 0x10);
    const entry = this.rom.append(Stub.iret);
    this.rom.markAsOptionRom();
    this.rom.entryAt(3, 'mouse: init', Stub.retf, () => guest.setVector(0x33, entry));
    this.rom.seal();
  }

  sync(state: StateFields): void {
    state.flag('active', false);
  }
}
