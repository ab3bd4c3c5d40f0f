// The INT 05h handler that AH = 12h installs. Unlike the system's, it prints however many rows there are.

import { Bda } from '../../src/bus/data-area.js';
import type { FarPointer } from '../../src/bus/guest.js';
import { Stub } from '../../src/bus/rom.js';
import { word } from './bytes.js';
import type { Firmware } from './firmware.js';
import { Block, Offset, Service, Vector } from './layout.js';
import { Control } from './teletype.js';

/** 50:00. */
const enum PrintStatus {
  Idle = 0x00,
  Busy = 0x01,
  Failed = 0xff,
}

/** Out of paper, I/O error and time-out. */
const PRINTER_ERRORS = 0x29;
const PRINT_CHARACTER = 0;
const FIRST_PRINTER = 0;
const SPACE = 0x20;

export function addPrintScreen(firmware: Firmware): void {
  const { guest, registers, data, rom } = firmware;
  const step = firmware.steps(Block.PrintScreen);

  rom.entryAt(Offset.PrintScreen, 'print screen', Stub.iret, () => {
    if (data.byte(Bda.StatusByte) === PrintStatus.Busy) return;
    data.setByte(Bda.StatusByte, PrintStatus.Busy);
    firmware.enter();
    guest.push(registers.ax);
    firmware.callVideo(Service.ReadState, registers.al, stateRead);
  });

  // In these steps BH holds the page, DI the rows and columns, SI the position, and the stack the old cursor.
  const stateRead = step('print screen: begin', () => {
    registers.di = word(data.lastRow + 1, registers.ah);
    newLine(begun);
  });

  const begun = step('print screen: read the cursor', () => {
    firmware.callVideo(Service.ReadCursor, registers.al, cursorRead);
  });

  const cursorRead = step('print screen: first cell', () => {
    guest.push(registers.dx);
    visit(0);
  });

  const moved = step('print screen: read a cell', () => {
    firmware.callVideo(Service.ReadCharacter, registers.al, cellRead);
  });

  const cellRead = step('print screen: print a cell', () => print(registers.al || SPACE, cellPrinted));

  const cellPrinted = step('print screen: next cell', () => {
    if (registers.ah & PRINTER_ERRORS) return end(PrintStatus.Failed);
    const next = word(registers.si >> 8, registers.si + 1);
    if ((next ^ registers.di) & 0x00ff) visit(next);
    else newLine(rowPrinted);
  });

  const rowPrinted = step('print screen: next row', () => {
    const next = word((registers.si >> 8) + 1, 0);
    if ((next ^ registers.di) & 0xff00) visit(next);
    else end(PrintStatus.Idle);
  });

  const cursorRestored = step('print screen: done', () => {
    data.setByte(Bda.StatusByte, registers.si);
    registers.ax = guest.pop();
    firmware.leave();
  });

  const carriageReturn = step('print screen: return', () => print(Control.CarriageReturn, lineFeed));
  const lineFeed = step('print screen: line feed', () => print(Control.LineFeed, lineFed));
  const lineFed = step('print screen: end of line', () => firmware.returnFar());

  function visit(position: number): void {
    registers.si = registers.dx = position;
    firmware.callVideo(Service.SetCursorPosition, registers.al, moved);
  }

  function newLine(resume: FarPointer): void {
    guest.call(carriageReturn, resume);
  }

  function print(code: number, resume: FarPointer): void {
    registers.ax = word(PRINT_CHARACTER, code);
    registers.dx = FIRST_PRINTER;
    guest.interrupt(Vector.Printer, resume);
  }

  function end(status: PrintStatus): void {
    registers.si = status;
    registers.dx = guest.pop();
    firmware.callVideo(Service.SetCursorPosition, registers.al, cursorRestored);
  }
}
