/**
 * The registers outside the LSI modules: Miscellaneous Output, Feature Control, and the switches and
 * feature codes of Input Status 0. Source: IBM's manual, pages 12-15, and what its BIOS relies on.
 * Omitted: video that a feature board drives back in.
 */
import type { StateFields, Stateful } from '../bus/state.js';
import { OPEN_FEATURE_CODE, STATUS_0_UNDRIVEN } from './choices.js';
import type { EgaOptions } from './options.js';

export const enum Misc {
  ColourPorts = 0x01,
  EnableRam = 0x02,
  ClockSelect = 0x0c,
  DisableDrivers = 0x10,
  PageBit = 0x20,
  NegativeHorizontalSync = 0x40,
  NegativeVerticalSync = 0x80,
}

const SWITCH_SENSE_SHIFT = 4;
const FEATURE_CODE_SHIFT = 5;

export class ExternalRegisters implements Stateful {
  misc = 0;
  featureControl = 0;

  constructor(private readonly options: EgaOptions) {}

  get clockSelect(): number {
    return (this.misc & Misc.ClockSelect) >> 2;
  }

  get negativeVerticalSync(): boolean {
    return (this.misc & Misc.NegativeVerticalSync) !== 0;
  }

  /** Input Status 0 without its interrupt bit. Clock selects 3 to 0 sense switches 1 to 4. */
  get sense(): number {
    const { switches, featureConnector } = this.options;
    const open = (switches >> (3 - this.clockSelect)) & 1;
    const code = (featureConnector?.codes?.[this.featureControl] ?? OPEN_FEATURE_CODE) & 3;
    return STATUS_0_UNDRIVEN | (open << SWITCH_SENSE_SHIFT) | (code << FEATURE_CODE_SHIFT);
  }

  writeFeatureControl(value: number): void {
    this.featureControl = value & 3;
    this.options.featureConnector?.onControl?.(this.featureControl);
  }

  reset(): void {
    this.misc = this.featureControl = 0;
  }

  sync(state: StateFields): void {
    this.misc = state.byte('miscellaneousOutput', this.misc);
    this.featureControl = state.integer('featureControl', this.featureControl, 0, 3);
  }
}
