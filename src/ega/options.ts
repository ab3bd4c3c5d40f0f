/** The ways in which the card can be broken, for its diagnostics to find. */
export const EGA_FAULTS = {
  'no-vertical-sync': 'the CRT controller never starts a vertical retrace',
  'stuck-display-enable': 'the status register always shows display enable as active',
  'slow-clock': 'the dot clock runs at three quarters of its rate',
  'fast-clock': 'the dot clock runs at four thirds of its rate',
  'dead-outputs': "the attribute controller's six colour outputs stay low",
  'no-irq2': 'the vertical interrupt never reaches IRQ 2',
  'stuck-bit:0': 'one bit of plane 0 always reads 1',
  'stuck-bit:1': 'one bit of plane 1 always reads 1',
  'stuck-bit:2': 'one bit of plane 2 always reads 1',
  'stuck-bit:3': 'one bit of plane 3 always reads 1',
  'missing-bank': 'the first 16K bank of each plane does not answer',
} as const;

export type EgaFault = keyof typeof EGA_FAULTS;

export type MonitorModel = '5154' | '5153' | '5151';

/** Which pins each jumper joins. Both are on pins 1-2 unless given. */
export interface EgaJumpers {
  /** On 2-3, pin 2 of the monitor's connector is ground instead of secondary red. */
  readonly p1?: '1-2' | '2-3';
  /** On 2-3, the ports are at 2xx instead of 3xx, where no BIOS looks for them. */
  readonly p3?: '1-2' | '2-3';
}

/** A board on the feature connector. */
export interface FeatureConnector {
  /** The rate of EXT OSC in whole hertz. Without it, selecting the external clock stops the raster. */
  readonly clockHz?: number;
  /** What the board puts on FEAT 1 and FEAT 0 (0-3) while FC1 and FC0 are 0, 1, 2 and 3. */
  readonly codes?: readonly [number, number, number, number];
  /** Hears FC1 and FC0 (0-3) at each write to the Feature Control register. */
  readonly onControl?: (bits: number) => void;
}

export interface EgaOptions {
  readonly monitor: MonitorModel;
  /** Kilobytes of display memory. */
  readonly vram: 64 | 128 | 256;
  /** Switch 1 in bit 0 to switch 4 in bit 3. Off (open) is 1. */
  readonly switches: number;
  readonly faults?: readonly EgaFault[];
  readonly jumpers?: EgaJumpers;
  readonly featureConnector?: FeatureConnector;
}

export function hasFault(options: EgaOptions, fault: EgaFault): boolean {
  return options.faults?.includes(fault) ?? false;
}
