import { ADDRESS_MASK, linear, type MemoryMap } from '../bus/memory.js';
import type { PortMap } from '../bus/ports.js';
import type { Scheduler } from '../bus/scheduler.js';
import type { BusTiming } from './bus-timing.js';
import type { InstructionStream } from './instruction-stream.js';
import type { Step } from './steps.js';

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

const CYCLE_CLOCKS = 4;

/**
 * The execution unit's reads and writes. Each takes the `Step` that ends with it, and runs that step.
 * Wait states only stretch a cycle in which all of the CPU is waiting, so they are simply added.
 */
export class BusUnit {
  /** A copy of the memory map's, taken between instructions. */
  directLimit = 0;
  private readonly ram: DataView;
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
    this.ram = new DataView(memory.bytes.buffer);
    this.memory = memory;
    this.ports = ports;
    this.scheduler = scheduler;
    this.portWaitStates = portBus.waitStates;
    this.narrow = Number(narrow);
    this.narrowPorts = Number(narrow || portBus.narrow);
  }

  read(step: Step, segment: number, offset: number, wide: number): number {
    const address = ((segment << 4) + offset) & ADDRESS_MASK;
    if (address + wide >= this.directLimit || offset === 0xffff) {
      return this.readMapped(step, segment, offset, wide);
    }
    this.timing.run(step, (address | this.narrow) & wide);
    return wide ? this.ram.getUint16(address, true) : this.ram.getUint8(address);
  }

  write(step: Step, segment: number, offset: number, wide: number, value: number): void {
    const address = ((segment << 4) + offset) & ADDRESS_MASK;
    if (address + wide >= this.directLimit || offset === 0xffff || this.code.isNear(address)) {
      return this.writeMapped(step, segment, offset, wide, value);
    }
    this.timing.run(step, (address | this.narrow) & wide);
    if (wide) this.ram.setUint16(address, value, true);
    else this.ram.setUint8(address, value);
  }

  input(step: Step, port: number, wide: number): number {
    const split = (port | this.narrowPorts) & wide;
    const lag = this.timing.run(step, split);
    this.timing.clock += this.portWaitStates;
    this.enterDevice(lag + split * CYCLE_CLOCKS);
    let value = this.ports.read(port);
    if (wide) {
      this.scheduler.spend(split * (CYCLE_CLOCKS + this.portWaitStates));
      value |= this.ports.read(port + 1) << 8;
    }
    this.leaveDevice(lag);
    return value;
  }

  output(step: Step, port: number, wide: number, value: number): void {
    const split = (port | this.narrowPorts) & wide;
    const lag = this.timing.run(step, split);
    this.timing.clock += this.portWaitStates;
    this.enterDevice(lag + split * CYCLE_CLOCKS);
    this.ports.write(port, value & 0xff);
    if (wide) {
      this.scheduler.spend(split * (CYCLE_CLOCKS + this.portWaitStates));
      this.ports.write(port + 1, (value >> 8) & 0xff);
    }
    this.leaveDevice(lag);
  }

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

  private readMapped(step: Step, segment: number, offset: number, wide: number): number {
    const address = linear(segment, offset);
    const split = wide && this.splits(address);
    const lag = this.timing.run(step, split);
    this.enterDevice(lag + split * CYCLE_CLOCKS);
    let value = this.memory.read(address);
    if (wide) {
      this.scheduler.spend(split * CYCLE_CLOCKS);
      value |= this.memory.read(linear(segment, offset + 1)) << 8;
    }
    this.leaveDevice(lag);
    return value;
  }

  private writeMapped(step: Step, segment: number, offset: number, wide: number, value: number): void {
    const { code, timing } = this;
    const address = linear(segment, offset);
    const split = wide && this.splits(address);
    const lag = timing.run(step, split);
    if (code.isNear(address)) code.hold(timing.cycles.queued);
    this.enterDevice(lag + split * CYCLE_CLOCKS);
    this.memory.write(address, value & 0xff);
    if (wide) {
      this.scheduler.spend(split * CYCLE_CLOCKS);
      this.memory.write(linear(segment, offset + 1), (value >> 8) & 0xff);
    }
    this.leaveDevice(lag);
  }

  /** 1 if the word at `address` takes two cycles. A card's bus is 8 bits wide. */
  private splits(address: number): number {
    return this.memory.deviceAt(address) ? 1 : (address | this.narrow) & 1;
  }
}
