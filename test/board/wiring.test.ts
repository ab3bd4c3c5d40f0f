import { expect, test } from 'vitest';
import { newBoard, startedBoard } from '../support/boards.js';

/** The 8259's request register. Interrupts are masked, so that requests wait there. */
function masked() {
  const pc = startedBoard();
  const out = (port, ...values) => values.forEach((value) => pc.board.ports.write(port, value));
  out(0x21, 0xfe);
  return { ...pc, out, requests: () => (pc.run(0.1), pc.board.ports.read(0x20) & 0xfe) };
}

test('the keyboard, the mouse and the printer are on IRQ 1, 4 and 7', () => {
  const { board, out, requests } = masked();
  board.keyboard.send(0x1e);
  expect(requests()).toBe(0x02);
  out(0x3f9, 0x01);
  out(0x3fc, 0x0b);
  expect(requests()).toBe(0x12);
  out(0x37a, 0x1d, 0x1c);
  expect(requests()).toBe(0x92);
});

test('the 765 reads through DMA channel 2 and interrupts on IRQ 6', () => {
  const { guest, out, requests } = masked();
  out(0x3f2, 0x1c);
  out(0x0b, 0x46);
  out(0x04, 0x10, 0x00);
  out(0x05, 0xff, 0x01);
  out(0x81, 0x03);
  out(0x0a, 0x02);
  out(0x3f5, 0x46, 4, 0, 1, 7, 2, 9, 0x2a, 0xff);
  expect([requests(), ...guest.readBlock(0x3001, 0, 3)]).toEqual([0x40, 0, 1, 7]);
});

test('refresh takes time from the CPU until its DMA channel is masked', () => {
  const loops = (refresh) => {
    const { board, load, run, registers } = startedBoard({ cpu: '8088' });
    if (!refresh) board.ports.write(0x0a, 0x04);
    load([0x40, 0xa3, 0x00, 0x80, 0xeb, 0xfa], { ax: 0, ds: 0x2000, flags: 0 }); // INC AX; MOV [8000h], AX; JMP back
    run(0.02);
    return registers.ax;
  };
  const share = 1 - loops(true) / loops(false);
  expect(share).toBeGreaterThan(0.01);
  expect(share).toBeLessThan(0.1);
});

test('a system ROM is mapped to end at the top of memory, and runs in place of ours', () => {
  const systemRom = new Uint8Array(0x8000);
  systemRom.set([0xb8, 0x34, 0x12, 0xf4], 0x7ff0); // MOV AX, 1234h; HLT
  const { run, registers, guest } = newBoard({ systemRom });
  run(1);
  expect([registers.ax, guest.readByte(0xf800, 0), guest.readByte(0xf7ff, 15)]).toEqual([0x1234, 0, 0xff]);
});

test('an interrupt that an OUT unmasks comes after the next instruction', () => {
  const { board, out, load, hook, run, registers } = masked();
  board.keyboard.send(0x1e);
  run(0.01);
  out(0x21, 0xff);
  hook(0x09, [0xf4]);
  load([0xe6, 0x21, 0xe4, 0x21, 0x43], { al: 0xfd, bx: 0 }); // OUT 21h, AL; IN AL, 21h; INC BX
  run(0.001);
  expect(board.guest.readWord(registers.ss, registers.sp)).toBe(4);
});
