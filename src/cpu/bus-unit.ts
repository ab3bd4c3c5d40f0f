import { Address, linear, type MemoryMap } from '../bus/memory.js';
import type { PortMap } from '../bus/ports.js';
import type { Scheduler } from '../bus/scheduler.js';
import { type BusTiming, Outcome } from './bus-timing.js';
import type { InstructionStream } from './instruction-stream.js';
import { type Step, Variant } from './steps.js';
import { Width } from './width.js';

/** How the board serves I/O cycles. */
export interface PortBus {
  readonly waitStates: number;
  /** Whether a word takes two cycles even at an even port. */
  readonly narrow: boolean;
}

export interface Buses {
  readonly memory: MemoryMap;
  readonly ports: PortMap;
  readonly scheduler: Scheduler;
  /** The XT's unless given: 8 bits wide, with one wait state. */
  readonly portBus?: PortBus;
}

const XT_PORT_BUS: PortBus = { waitStates: 1, narrow: true };

const enum Cycle {
  Clocks = 4,
}

/**
 * The execution unit's reads and writes. Each takes the `Step` that ends with it, and runs that step.
 * Wait states only stretch a cycle in which all of the CPU is waiting, so they are simply added.
 */
export class BusUnit {
  /** A copy of the memory map's, taken between instructions. */
  directLimit = 0;
  private readonly ram: Uint8Array;
  private readonly memory: MemoryMap;
  private readonly ports: PortMap;
  private readonly scheduler: Scheduler;
  private readonly portWaitStates: number;
  /** 1 if every word takes two cycles. */
  private readonly narrow: number;
  private readonly narrowPorts: number;

  constructor(
    { memory, ports, scheduler, portBus = XT_PORT_BUS }: Buses,
    narrow: boolean,
    private readonly timing: BusTiming,
    private readonly code: InstructionStream,
  ) {
    this.ram = memory.bytes;
    this.memory = memory;
    this.ports = ports;
    this.scheduler = scheduler;
    this.portWaitStates = portBus.waitStates;
    this.narrow = Number(narrow);
    this.narrowPorts = Number(narrow || portBus.narrow);
  }

  read(step: Step, segment: number, offset: number, wide: number): number {
    return wide === Width.Byte ? this.readByte(step, segment, offset) : this.readWord(step, segment, offset);
  }

  write(step: Step, segment: number, offset: number, wide: number, value: number): void {
    if (wide === Width.Byte) this.writeByte(step, segment, offset, value);
    else this.writeWord(step, segment, offset, value);
  }

  readonly readByte = (step: Step, segment: number, offset: number): number => {
    const address = ((segment << 4) + offset) & Address.Mask;
    const lag = this.timing.runColumn(step);
    return address < this.directLimit ? this.ram[address] : this.readMapped(address, lag);
  };

  readonly writeByte = (step: Step, segment: number, offset: number, value: number): void => {
    const address = ((segment << 4) + offset) & Address.Mask;
    const lag = this.timing.runColumn(step);
    if (this.code.isNear(address)) this.holdQueue();
    if (address < this.directLimit) this.ram[address] = value;
    else this.writeMapped(address, lag, value & 0xff);
  };

  readonly readWord = (step: Step, segment: number, offset: number): number => {
    const address = ((segment << 4) + offset) & Address.Mask;
    if (address + 1 >= this.directLimit || offset === 0xffff) return this.readHalves(step, segment, offset);
    this.timing.runColumn(step | (((address | this.narrow) & 1) << Variant.Bit));
    return this.ram[address] | (this.ram[address + 1] << 8);
  };

  readonly writeWord = (step: Step, segment: number, offset: number, value: number): void => {
    const address = ((segment << 4) + offset) & Address.Mask;
    if (address + 1 >= this.directLimit || offset === 0xffff || this.code.isNear(address)) {
      return this.writeHalves(step, segment, offset, value);
    }
    this.timing.runColumn(step | (((address | this.narrow) & 1) << Variant.Bit));
    this.ram[address] = value;
    this.ram[address + 1] = value >> 8;
  };

  /** MOVSB's read and write, in one step. */
  readonly moveByte = (step: Step, to: number, from: number): void => {
    const { timing, directLimit } = this;
    const lagAndGap = timing.runColumn(step);
    if (this.code.isNear(to)) this.holdQueue();
    if (to < directLimit && from < directLimit) this.ram[to] = this.ram[from];
    else this.moveMapped(to, from, lagAndGap & ((1 << Outcome.LagBits) - 1), lagAndGap >> Outcome.LagBits);
  };

  readonly input = (step: Step, port: number, wide: number): number => {
    const split = (port | this.narrowPorts) & wide;
    const lag = this.timing.run(step, split);
    this.timing.clock += this.portWaitStates;
    this.enterDevice(lag + split * Cycle.Clocks);
    let value = this.ports.read(port);
    if (wide) {
      this.scheduler.spend(split * (Cycle.Clocks + this.portWaitStates));
      value |= this.ports.read(port + 1) << 8;
    }
    this.leaveDevice(lag);
    return value;
  };

  readonly output = (step: Step, port: number, wide: number, value: number): void => {
    const split = (port | this.narrowPorts) & wide;
    const lag = this.timing.run(step, split);
    this.timing.clock += this.portWaitStates;
    this.enterDevice(lag + split * Cycle.Clocks);
    this.ports.write(port, value & 0xff);
    if (wide) {
      this.scheduler.spend(split * (Cycle.Clocks + this.portWaitStates));
      this.ports.write(port + 1, (value >> 8) & 0xff);
    }
    this.leaveDevice(lag);
  };

  /** Shows the rest of the machine the time `lag` clocks ago. */
  enterDevice(lag: number): void {
    this.scheduler.elapsed = (this.timing.clock - lag) | 0;
  }

  /** Takes back the time, with whatever a device spent, and heeds an event that it may have set. */
  leaveDevice(lag: number): void {
    const { timing, scheduler } = this;
    timing.clock = (scheduler.elapsed + lag) | 0;
    if (scheduler.budget < timing.deadline) timing.deadline = scheduler.budget;
  }

  private readonly readMapped = (address: number, lag: number): number => {
    this.enterDevice(lag);
    const value = this.memory.read(address);
    this.leaveDevice(lag);
    return value;
  };

  private readonly writeMapped = (address: number, lag: number, value: number): void => {
    this.enterDevice(lag);
    this.memory.write(address, value);
    this.leaveDevice(lag);
  };

  private readonly moveMapped = (to: number, from: number, lag: number, gap: number): void => {
    this.enterDevice(lag + gap);
    if (this.memory.moveWithinCard(to, from, gap)) this.leaveDevice(lag);
    else this.writeMapped(to, lag, this.readMapped(from, lag + gap));
  };

  private readonly readHalves = (step: Step, segment: number, offset: number): number => {
    const address = linear(segment, offset);
    const split = this.splits(address);
    const lag = this.timing.run(step, split);
    this.enterDevice(lag + split * Cycle.Clocks);
    const low = this.memory.read(address);
    this.scheduler.spend(split * Cycle.Clocks);
    const high = this.memory.read(linear(segment, offset + 1));
    this.leaveDevice(lag);
    return low | (high << 8);
  };

  private readonly writeHalves = (step: Step, segment: number, offset: number, value: number): void => {
    const address = linear(segment, offset);
    const split = this.splits(address);
    const lag = this.timing.run(step, split);
    if (this.code.isNear(address)) this.holdQueue();
    this.enterDevice(lag + split * Cycle.Clocks);
    this.memory.write(address, value & 0xff);
    this.scheduler.spend(split * Cycle.Clocks);
    this.memory.write(linear(segment, offset + 1), (value >> 8) & 0xff);
    this.leaveDevice(lag);
  };

  /** A write does not change what is already in the queue. */
  private holdQueue(): void {
    this.code.hold(this.timing.cycles.queued);
  }

  /** 1 if the word at `address` takes two cycles. A card's bus is 8 bits wide. */
  private splits(address: number): number {
    return this.memory.deviceAt(address) === undefined ? (address | this.narrow) & 1 : 1;
  }
}
