/** Every register and bit field of the card, under the names in IBM's manual. */
import { PALETTE_SIZE } from './attributes.js';

/** A name, the lowest bit, and the width if that is more than one. */
export type FieldLayout = readonly [name: string, bit: number, width?: number];
/** A register without fields is a plain number. */
export type RegisterLayout = readonly [name: string, ...fields: FieldLayout[]];

const COLOUR_OUTPUTS: readonly FieldLayout[] = [
  ['Blue', 0],
  ['Green', 1],
  ['Red', 2],
  ['Secondary Blue/Mono Video', 3],
  ['Secondary Green/Intensity', 4],
  ['Secondary Red', 5],
];

const perPlane = (name: string): FieldLayout[] => [0, 1, 2, 3].map((plane) => [`${name} ${plane}`, plane]);

export const MISCELLANEOUS_OUTPUT: RegisterLayout = [
  'Miscellaneous Output',
  ['I/O Address Select', 0],
  ['Enable RAM', 1],
  ['Clock Select', 2, 2],
  ['Disable Internal Video Drivers', 4],
  ['Page Bit for Odd/Even', 5],
  ['Horizontal Retrace Polarity', 6],
  ['Vertical Retrace Polarity', 7],
];

export const FEATURE_CONTROL: RegisterLayout = ['Feature Control', ['FC0', 0], ['FC1', 1]];

export const INPUT_STATUS_0: RegisterLayout = [
  'Input Status 0',
  ['Switch Sense', 4],
  ['Feature Code', 5, 2],
  ['CRT Interrupt', 7],
];

export const INPUT_STATUS_1: RegisterLayout = [
  'Input Status 1',
  ['Not Display Enable', 0],
  ['Light Pen Strobe', 1],
  ['Light Pen Switch Open', 2],
  ['Vertical Retrace', 3],
  ['Diagnostic', 4, 2],
];

export const SEQUENCER: readonly RegisterLayout[] = [
  ['Reset', ['Asynchronous Reset', 0], ['Synchronous Reset', 1]],
  ['Clocking Mode', ['8/9 Dot Clocks', 0], ['Bandwidth', 1], ['Shift Load', 2], ['Dot Clock', 3]],
  ['Map Mask', ...perPlane('Enable Map')],
  ['Character Map Select', ['Character Map Select B', 0, 2], ['Character Map Select A', 2, 2]],
  ['Memory Mode', ['Alpha', 0], ['Extended Memory', 1], ['Odd/Even', 2]],
];

export const CRT_CONTROLLER: readonly RegisterLayout[] = [
  ['Horizontal Total'],
  ['Horizontal Display Enable End'],
  ['Start Horizontal Blanking'],
  ['End Horizontal Blanking', ['End Blanking', 0, 5], ['Display Enable Skew', 5, 2]],
  ['Start Horizontal Retrace Pulse'],
  [
    'End Horizontal Retrace',
    ['End Horizontal Retrace', 0, 5],
    ['Horizontal Retrace Delay', 5, 2],
    ['Start Odd Memory Address', 7],
  ],
  ['Vertical Total'],
  [
    'Overflow',
    ['Vertical Total Bit 8', 0],
    ['Vertical Display Enable End Bit 8', 1],
    ['Vertical Retrace Start Bit 8', 2],
    ['Start Vertical Blank Bit 8', 3],
    ['Line Compare Bit 8', 4],
    ['Cursor Location Bit 8', 5],
  ],
  ['Preset Row Scan'],
  ['Maximum Scan Line'],
  ['Cursor Start'],
  ['Cursor End', ['Row Scan Cursor Ends', 0, 5], ['Cursor Skew', 5, 2]],
  ['Start Address High'],
  ['Start Address Low'],
  ['Cursor Location High'],
  ['Cursor Location Low'],
  ['Vertical Retrace Start'],
  [
    'Vertical Retrace End',
    ['Vertical Retrace End', 0, 4],
    ['Clear Vertical Interrupt', 4],
    ['Enable Vertical Interrupt', 5],
  ],
  ['Vertical Display Enable End'],
  ['Offset'],
  ['Underline Location'],
  ['Start Vertical Blanking'],
  ['End Vertical Blanking'],
  [
    'Mode Control',
    ['Compatibility Mode Support', 0],
    ['Select Row Scan Counter', 1],
    ['Horizontal Retrace Select', 2],
    ['Count by Two', 3],
    ['Output Control', 4],
    ['Address Wrap', 5],
    ['Word/Byte Mode', 6],
    ['Hardware Reset', 7],
  ],
  ['Line Compare'],
];

export const GRAPHICS_CONTROLLER: readonly RegisterLayout[] = [
  ['Set/Reset', ...perPlane('Set/Reset')],
  ['Enable Set/Reset', ...perPlane('Enable Set/Reset')],
  ['Color Compare', ...perPlane('Color Compare')],
  ['Data Rotate', ['Rotate Count', 0, 3], ['Function Select', 3, 2]],
  ['Read Map Select'],
  [
    'Mode',
    ['Write Mode', 0, 2],
    ['Test Condition', 2],
    ['Read Mode', 3],
    ['Odd/Even', 4],
    ['Shift Register', 5],
  ],
  ['Miscellaneous', ['Graphics Mode', 0], ['Chain Odd Maps to Even', 1], ['Memory Map', 2, 2]],
  ["Color Don't Care", ...perPlane('Compare Plane')],
  ['Bit Mask'],
];

export const ATTRIBUTE_CONTROLLER: readonly RegisterLayout[] = [
  ...Array.from({ length: PALETTE_SIZE }, (_, entry): RegisterLayout => [
    `Palette ${entry}`,
    ...COLOUR_OUTPUTS,
  ]),
  [
    'Mode Control',
    ['Graphics Mode', 0],
    ['Display Type', 1],
    ['Enable Line Graphics', 2],
    ['Enable Blink', 3],
  ],
  ['Overscan Color', ...COLOUR_OUTPUTS],
  ['Color Plane Enable', ['Enable Color Plane', 0, 4], ['Video Status MUX', 4, 2]],
  ['Horizontal Pel Panning'],
];
