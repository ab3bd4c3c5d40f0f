// Intel 8253 programmable interval timer, as the XT wires it: counter 0 to IRQ0, counter 1 to the memory
// refresh request, counter 2 to the speaker. Only counter 0 ever schedules an event, and only while the
// 8259 could act on it. Left out: a low pulse too brief to matter does not withdraw a waiting IRQ0.
import { ClockRatio, CRYSTAL, divided } from '../bus/clock.js';
import type { Line } from '../bus/line.js';
import { OPEN_BUS, type PortDevice } from '../bus/ports.js';
import type { Scheduler, Timer } from '../bus/scheduler.js';
import type { StateFields, Stateful } from '../bus/state.js';
import type { LazyRequest, WatchedEdge } from './pic.js';
import { PitCounter } from './pit-counter.js';

export const PIT_FREQUENCY = divided(CRYSTAL, 12);

export interface PitWiring {
  readonly irq: Line;
  /** Counter 1 has been programmed. */
  refreshChanged(): void;
  /** Counter 2 is about to be brought up to date: the last chance to follow its output. */
  beforeTone(): void;
}

const enum Channel {
  TimeOfDay,
  Refresh,
  Tone,
  Control,
}

/** 13 µs, about the time that the CPU takes to enter an interrupt handler. */
const BRIEF_PULSE_TICKS = 16;
/** A read takes its value as the strobe begins, but a write acts only as it ends, this much later. */
const STROBE_CLOCKS = 3;
const EDGES = ['rise', 'fall', 'none'] as const;

export class Pit implements PortDevice, LazyRequest, Stateful {
  private readonly counters = [new PitCounter(), new PitCounter(), new PitCounter()];
  private readonly ratio: ClockRatio;
  private readonly edgeTimer: Timer;
  private readonly loadDelayClocks: number;
  private watched: WatchedEdge = 'none';

  constructor(
    private readonly scheduler: Scheduler,
    private readonly wiring: PitWiring,
  ) {
    this.ratio = new ClockRatio(scheduler.frequency, PIT_FREQUENCY);
    // Documented: a count is loaded by a rising and then a falling edge of CLK.
    this.loadDelayClocks = STROBE_CLOCKS + Math.floor(this.ratio.clocks / this.ratio.ticks / 2);
    this.edgeTimer = scheduler.timer(() => {
      this.catchUp();
      this.scheduleEdge();
    });
  }

  /** Ticks of the counters' clock since power-on. */
  get now(): number {
    return this.ratio.ticksAt(this.scheduler.now);
  }

  /** CPU clocks between refresh requests, to the nearest; 0 if there are none. */
  get refreshPeriod(): number {
    return Math.round((this.counters[Channel.Refresh].period * this.ratio.clocks) / this.ratio.ticks);
  }

  get toneOutput(): boolean {
    return this.current(Channel.Tone).out;
  }

  setToneGate(gate: boolean): void {
    this.current(Channel.Tone).setGate(gate);
  }

  /** Runs counter 2 on to a tick that is not after `now`, and returns the ticks for which it was high. */
  advanceTone(tick: number): number {
    return this.counters[Channel.Tone].advance(tick);
  }

  /** How many refresh requests there have been since the last call. */
  takeRefreshRequests(): number {
    return this.current(Channel.Refresh).takeRises();
  }

  catchUp(): void {
    const counter = this.counters[Channel.TimeOfDay];
    counter.advance(this.now);
    const { irq } = this.wiring;
    if (counter.takeRises() > 0) {
      irq.set(false);
      irq.set(true);
    }
    if (!counter.out && counter.lowPhase() > BRIEF_PULSE_TICKS) irq.set(false);
  }

  watch(edge: WatchedEdge): void {
    if (edge === this.watched) return;
    this.watched = edge;
    this.scheduleEdge();
  }

  readPort(port: number): number {
    const channel: Channel = port & 3;
    return channel === Channel.Control ? OPEN_BUS : this.current(channel).read();
  }

  writePort(port: number, value: number): void {
    const isControl = (port & 3) === Channel.Control;
    const channel: Channel = isControl ? value >> 6 : port & 3;
    // This would be the 8254's read-back command.
    if (channel === Channel.Control) return;
    const counter = this.current(channel);
    if (isControl) counter.writeControl(value);
    else counter.write(value, this.ratio.ticksAt(this.scheduler.now + this.loadDelayClocks) + 1);

    if (channel === Channel.Refresh) this.wiring.refreshChanged();
    if (channel !== Channel.TimeOfDay) return;
    this.catchUp();
    this.scheduleEdge();
  }

  sync(state: StateFields): void {
    // How far counter 2 lags depends on whether anybody listens, which a state must not show.
    if (!state.loading) this.current(Channel.Tone);
    this.counters.forEach((counter, channel) => state.part(`counter${channel}`, counter));
    this.watched = state.choice('watched', this.watched, EDGES);
    state.part('edgeTimer', this.edgeTimer);
  }

  private current(channel: Channel): PitCounter {
    if (channel === Channel.Tone) this.wiring.beforeTone();
    if (channel === Channel.TimeOfDay) this.catchUp();
    else this.counters[channel].advance(this.now);
    return this.counters[channel];
  }

  private scheduleEdge(): void {
    const counter = this.counters[Channel.TimeOfDay];
    const matters =
      this.watched === 'rise' || (this.watched === 'fall' && counter.lowPhase() > BRIEF_PULSE_TICKS);
    const ticks = matters ? counter.ticksToEvent() : Infinity;
    if (ticks === Infinity) this.edgeTimer.cancel();
    else this.edgeTimer.set(this.ratio.clockAt(counter.tick + ticks));
  }
}
