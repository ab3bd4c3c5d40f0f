import { machineRunning } from '../support/machines.js';

/** A segment of free memory for tests' buffers and code. The calling stub is at its start. */
export const SCRATCH = 0x5000;
const IDLE = [0xfb, 0xeb, 0xfe]; // STI; JMP $

/** A booted, idle machine, and a function that has it make an INT and returns the registers afterwards. */
export function interruptCaller(options = {}) {
  const pc = machineRunning([0xea, 2, 0, SCRATCH & 0xff, SCRATCH >> 8], { drawFrames: false, ...options }); // JMP FAR to the idle loop
  const idling = () => pc.registers.cs === SCRATCH && pc.registers.ip >= 2 && pc.registers.ip < 5;
  const runToIdle = () => {
    for (let slices = 0; !idling(); slices++) {
      if (slices > 5000) throw new Error('the call never returned');
      pc.runFor(0.001);
    }
  };
  // Power-on clears memory, so the loop is put in place until it has been reached.
  for (let slices = 0; !idling() && slices < 2000; slices++) {
    pc.writeMemory(SCRATCH * 16 + 2, IDLE);
    pc.runFor(0.001);
  }
  const call = (type, registers) => {
    runToIdle();
    pc.writeMemory(SCRATCH * 16, [0xcd, type, ...IDLE]);
    pc.setRegisters({ ...registers, ip: 0 });
    runToIdle();
    return { ...pc.registers };
  };
  return { pc, call };
}

export function pixelAt({ pixels, width }, x, y) {
  const at = (y * width + x) * 4;
  return (pixels[at] << 16) | (pixels[at + 1] << 8) | pixels[at + 2];
}
