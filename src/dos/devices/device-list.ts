import { Data } from '../kernel/data.js';

/** The bits of a driver's attribute word, and of IOCTL's device information, that say what a device is. */
const enum DeviceBit {
  ConsoleInput = 0x01,
  ConsoleOutput = 0x02,
  Null = 0x04,
  Clock = 0x08,
  FastOutput = 0x10,
}

export const CHARACTER_DRIVER = 0x8000;
/** The block driver's attributes: it can tell removable media. */
export const BLOCK_DRIVER = 0x0800;

export interface Device {
  readonly name: string;
  readonly kind: 'null' | 'console' | 'serial' | 'printer' | 'clock';
  readonly unit: number;
  readonly bits: number;
  /** The offset of its header in DOS's segment. */
  readonly header: number;
}

const HEADER_SIZE = 0x12;

/** In the order of the driver chain. */
export const DEVICES: readonly Device[] = (
  [
    ['NUL', 'null', 0, DeviceBit.Null],
    ['CON', 'console', 0, DeviceBit.ConsoleInput | DeviceBit.ConsoleOutput | DeviceBit.FastOutput],
    ['AUX', 'serial', 0, 0],
    ['PRN', 'printer', 0, 0],
    ['CLOCK$', 'clock', 0, DeviceBit.Clock],
    ['COM1', 'serial', 0, 0],
    ['LPT1', 'printer', 0, 0],
    ['LPT2', 'printer', 1, 0],
    ['LPT3', 'printer', 2, 0],
    ['COM2', 'serial', 1, 0],
    ['COM3', 'serial', 2, 0],
    ['COM4', 'serial', 3, 0],
  ] as const
).map(([name, kind, unit, bits], i) => ({
  name,
  kind,
  unit,
  bits,
  header: Data.DeviceHeaders + i * HEADER_SIZE,
}));

export const [, CON, AUX, PRN, CLOCK] = DEVICES;

/** A device's name stands for it whatever extension follows. */
export function deviceNamed(name: string): Device | undefined {
  const [base] = name.split('.');
  return DEVICES.find((device) => device.name === base);
}
