// The system board as its firmware sees it, named after the equates of IBM's XT listing.
import type { Guest } from '../../src/bus/guest.js';

export const enum Port {
  DmaChannel0Count = 0x01,
  DmaCommand = 0x08,
  DmaSingleMask = 0x0a,
  DmaMode = 0x0b,
  DmaMasterClear = 0x0d,
  PicCommand = 0x20,
  PicMask = 0x21,
  Timer0 = 0x40,
  Timer1 = 0x41,
  Timer2 = 0x42,
  TimerControl = 0x43,
  KeyboardData = 0x60,
  PortB = 0x61,
  PortC = 0x62,
  PpiControl = 0x63,
  NmiMask = 0xa0,
  DisketteOutput = 0x3f2,
  DisketteStatus = 0x3f4,
  DisketteData = 0x3f5,
}

export const enum PortB {
  Speaker = 0x03,
  HighSwitches = 0x08,
  DisableChecks = 0x30,
  KeyboardClock = 0x40,
  ClearKeyboard = 0x80,
}

export const enum TimerControl {
  TimeOfDay = 0x36,
  Refresh = 0x54,
  Tone = 0xb6,
}

export const enum Int {
  Nmi = 0x02,
  PrintScreen = 0x05,
  Timer = 0x08,
  Keyboard = 0x09,
  DisketteDone = 0x0e,
  Video = 0x10,
  Equipment = 0x11,
  MemorySize = 0x12,
  Disk = 0x13,
  Serial = 0x14,
  Cassette = 0x15,
  KeyboardIo = 0x16,
  Printer = 0x17,
  NoBoot = 0x18,
  Bootstrap = 0x19,
  TimeOfDay = 0x1a,
  Break = 0x1b,
  UserTimer = 0x1c,
  VideoParameters = 0x1d,
  DisketteParameters = 0x1e,
  Diskette = 0x40,
  FixedDisk0Parameters = 0x41,
  FixedDisk1Parameters = 0x46,
}

export const END_OF_INTERRUPT = 0x20;
/** 896 Hz. */
const BEEP_COUNT = 0x533;

export function endInterrupt(guest: Guest): void {
  guest.outByte(Port.PicCommand, END_OF_INTERRUPT);
}

export function setTimer(guest: Guest, port: Port, control: TimerControl, count: number): void {
  guest.outByte(Port.TimerControl, control);
  guest.outByte(port, count);
  guest.outByte(port, count >> 8);
}

export function tuneBeep(guest: Guest): void {
  setTimer(guest, Port.Timer2, TimerControl.Tone, BEEP_COUNT);
}
