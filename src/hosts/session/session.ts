// What the window, the terminal and the web page share. It uses neither Node nor the DOM.
import { type Frame, InputError, type Machine, Rewind, type Screen } from '../../index.js';
import { type Action, ACTIONS } from './hot-keys.js';
import type { FileActions, Job, Tint } from './job.js';
import { type Controls, Keyboard } from './keyboard.js';
import { Messages } from './messages.js';
import { Pacer } from './pacer.js';
import { isMonochrome, tintFrame, TINTS } from './phosphor.js';
import { SoundFeed, type SoundOutput } from './sound.js';
import { diskName, modeName, speedName } from './status.js';
import { printable } from './text.js';

/** Does something, and may return a line for the user or throw `InputError`. */
type Handler = () => string | void;

export interface SessionHost {
  /** Milliseconds on a clock that never goes back. */
  readonly now: () => number;
  readonly files: FileActions;
  readonly sound?: SoundOutput;
  /** The actions that only a host can do: copy, paste, mouse, fullscreen, quit. Null withdraws one of the session's. */
  readonly actions: Partial<Record<Action, Handler | null>>;
}

export interface Settings {
  /** Times real time; Infinity for as fast as the host can. */
  readonly speed: number;
  readonly border: boolean;
  readonly scanLines: boolean;
  readonly tint: Tint;
}

const SPEEDS = [0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 4, 8, Infinity];
const FASTEST_AUDIBLE = 2;
/** A moving picture is looked at twice a frame or more, so that none is missed; a still one, seldom. */
const MOVING_TICK_MS = 6;
const STILL_TICK_MS = 20;
const MOVING_GAP_MS = 60;
/** Waking the host costs more than an idle machine does, so after this long with no key, motion or sound it rests. */
const REST_AFTER_MS = 2000;
const RESTING_TICK_MS = 45;
/** A held rewind goes back at twice real time. */
const REWIND_STEP_SECONDS = 0.1;
const REWIND_STEP_MS = 50;
const REWIND_JUMP_SECONDS = 5;
const NO_EARLIER = 'Cannot rewind any further';

/** One user in front of one machine: the run loop, and what the hot keys do. */
export class Session implements Controls {
  readonly keyboard = new Keyboard(this);
  readonly messages: Messages;
  paused = false;
  /** The machine is held while the list of hot keys is on show. */
  helpShown = false;
  border: boolean;
  scanLines: boolean;
  tint: Tint;
  private chosenSpeed: number;
  private held: Action | undefined;
  private readonly pacer: Pacer;
  private readonly sound: SoundFeed | undefined;
  private readonly handlers: SessionHost['actions'];
  private history: { readonly machine: Machine; readonly rewind: Rewind };
  private nextRewindStep = 0;
  private activeAt: number;
  private picture = { version: -1, changed: -Infinity, moving: false };

  constructor(
    private readonly job: Job,
    private readonly host: SessionHost,
    settings: Settings,
  ) {
    ({ speed: this.chosenSpeed, border: this.border, scanLines: this.scanLines, tint: this.tint } = settings);
    this.messages = new Messages(host.now);
    this.activeAt = host.now();
    this.pacer = new Pacer(job, host.now);
    this.sound = host.sound && new SoundFeed(host.sound);
    this.history = { machine: job.machine, rewind: new Rewind(job.machine) };
    this.handlers = { ...this.ownHandlers(), ...host.actions };
  }

  get machine(): Machine {
    return this.job.machine;
  }

  get speed(): number {
    return this.chosenSpeed;
  }

  set speed(speed: number) {
    this.chosenSpeed = speed;
    this.pacer.restart();
  }

  /** The disk, the mode and the speed, for a title or a status line. */
  get status(): string {
    const { machine } = this;
    const pace = `${machine.hardware.mhz} MHz, ${this.pace}`;
    const replay = machine.replayRemaining > 0 ? 'replaying' : undefined;
    return printable([diskName(machine), modeName(machine), pace, replay].filter(Boolean).join(' - '));
  }

  /** The speed as it is achieved, or why the machine is not running at it. */
  get pace(): string {
    return this.activity ?? speedName(this.speed, this.pacer.achieved);
  }

  /** A word or two while the machine is not simply running. */
  get activity(): string | undefined {
    if (this.held === 'rewind') return 'rewinding';
    if (this.paused || this.helpShown) return 'paused';
    return this.held === 'fastForward' ? 'fast-forward' : undefined;
  }

  /** The actions on offer here, in the order of the list. */
  get actions(): Action[] {
    return ACTIONS.filter((action) => this.offers(action));
  }

  /** One turn of the run loop. Returns the milliseconds to wait before the next; 0 still means to let events in. */
  tick(): number {
    this.followMachine();
    if (this.held === 'rewind') this.rewindStep();
    if (this.held === 'rewind' || this.paused || this.helpShown) {
      this.pacer.restart();
      this.sound?.stop();
      return STILL_TICK_MS;
    }
    const start = this.host.now();
    const speed = this.held === 'fastForward' ? Infinity : this.speed;
    const behind = this.pacer.run(speed);
    this.playSound(speed);
    const period = this.tickPeriod(start);
    return behind ? 0 : Math.max(0, start + period - this.host.now());
  }

  /** A monitor's picture, with the border and the phosphor that the user chose. */
  frame(screen: Screen = this.machine.screen, reuse?: Frame): Frame {
    const frame = screen.frame({ border: this.border, reuse });
    if (isMonochrome(this.machine, screen)) tintFrame(frame, this.tint);
    return frame;
  }

  /** The user is at the keyboard, and should have quick answers. */
  wake(): void {
    this.activeAt = this.host.now();
  }

  offers(action: Action): boolean {
    const { monitor, secondAdapter } = this.machine.hardware;
    if (action === 'tint' && monitor !== '5151' && secondAdapter !== 'mda') return false;
    if (action === 'otherScreen' && !secondAdapter) return false;
    return Boolean(this.handlers[action]);
  }

  perform(action: Action): void {
    this.helpShown = action === 'help' && !this.helpShown;
    const handler = this.handlers[action];
    if (handler) this.attempt(handler, action === 'slower' || action === 'faster' ? 'speed' : action);
  }

  /** Starts a rewind or a fast-forward, which lasts until this is called with undefined. */
  hold(action: Action | undefined): void {
    this.held = action;
    if (action) this.helpShown = false;
    this.pacer.restart();
  }

  /** Runs a handler and shows what it says. If it refuses, the machine goes on as it was. */
  attempt(handler: Handler, topic?: string): void {
    try {
      const message = handler();
      if (message) this.messages.add(message, topic);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.messages.add(error.message, topic);
    }
    this.followMachine();
  }

  close(): void {
    this.sound?.stop();
    this.history.rewind.close();
  }

  private ownHandlers(): SessionHost['actions'] {
    const { files } = this.host;
    const onOrOff = (name: string, on: boolean): string => `${name} ${on ? 'on' : 'off'}`;
    const changeSpeed = (speed = this.speed): string => `Speed: ${speedName((this.speed = speed))}`;
    return {
      help: () => undefined,
      pause: () => void (this.paused = !this.paused),
      slower: () => changeSpeed(SPEEDS.findLast((speed) => speed < this.speed)),
      faster: () => changeSpeed(SPEEDS.find((speed) => speed > this.speed)),
      rewind: () => this.rewindJump(),
      fastForward: () => this.hold(this.held === 'fastForward' ? undefined : 'fastForward'),
      saveState: () => files.saveState(),
      loadState: () => files.loadState(),
      nextDisk: () => files.nextDisk(),
      screenshot: () => files.screenshot(this.frame()),
      border: () => onOrOff('Border', (this.border = !this.border)),
      scanLines: () => onOrOff('Scan lines', (this.scanLines = !this.scanLines)),
      tint: () => `Phosphor: ${(this.tint = TINTS[(TINTS.indexOf(this.tint) + 1) % TINTS.length])}`,
      reset: () => this.machine.reset(),
    };
  }

  /** A loaded state or an opened file is another machine, with its own past and perhaps keys down. */
  private followMachine(): void {
    const { machine } = this;
    if (machine === this.history.machine) return;
    this.history.rewind.close();
    machine.releaseAll();
    this.history = { machine, rewind: new Rewind(machine) };
    this.sound?.stop();
    this.pacer.restart();
  }

  private rewindStep(): void {
    const now = this.host.now();
    if (now < this.nextRewindStep) return;
    this.nextRewindStep = Math.max(this.nextRewindStep, now - STILL_TICK_MS) + REWIND_STEP_MS;
    if (!this.history.rewind.back(REWIND_STEP_SECONDS)) this.messages.add(NO_EARLIER, 'rewind');
  }

  private rewindJump(): string {
    const from = this.machine.seconds;
    if (!this.history.rewind.back(REWIND_JUMP_SECONDS)) return NO_EARLIER;
    return `Went back ${(from - this.machine.seconds).toFixed(1)} seconds`;
  }

  private playSound(speed: number): void {
    if (!this.sound) return;
    const samples = this.job.takeSound();
    if (speed <= FASTEST_AUDIBLE) this.sound.play(samples, speed);
    else this.sound.stop();
  }

  private tickPeriod(now: number): number {
    const moving = this.pictureMoves(now);
    if (moving || this.host.sound?.queued) this.activeAt = now;
    if (moving) return MOVING_TICK_MS;
    return now - this.activeAt < REST_AFTER_MS ? STILL_TICK_MS : RESTING_TICK_MS;
  }

  private pictureMoves(now: number): boolean {
    const { screen, secondScreen } = this.machine;
    const version = screen.version + (secondScreen?.version ?? 0);
    const recent = now - this.picture.changed < MOVING_GAP_MS;
    if (version !== this.picture.version) this.picture = { version, changed: now, moving: recent };
    return this.picture.moving && recent;
  }
}
