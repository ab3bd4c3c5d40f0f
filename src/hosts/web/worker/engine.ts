import { type Frame, InputError, type Screen } from '../../../index.js';
import { hotKeyLines, LIST_HEADING } from '../../session/hot-keys.js';
import { Session } from '../../session/session.js';
import { modeName } from '../../session/status.js';
import { messageOf, printable } from '../../session/text.js';
import type { Handlers, NamedBytes, PageAction, Report, Requests, Status } from '../protocol.js';
import { Bench } from './bench.js';
import { CardWatch } from './card-watch.js';
import { WebJob } from './job.js';
import { type Disk, downloadName } from './media.js';
import { listDisks } from './shelf.js';
import { SoundPort } from './sound-port.js';

const GLANCE_MS = 100;
const TEXT_MS = 250;
/** A disk is stored whole, so a large one is stored less often. */
const STORE_MS = 100;
const STORED_BYTES_PER_MS = 10_000;
const IDLE_MS = 50;

/** The worker's side of a page: it carries out requests, runs the session and reports what has changed. */
export class Engine {
  closed = false;
  readonly handlers: Handlers<Requests>;
  private readonly bench = new Bench((message) => this.say(message));
  private readonly job: WebJob;
  private readonly session: Session;
  private readonly sound = new SoundPort();
  private readonly card = new CardWatch();
  /** Nothing runs until something has been opened. */
  private started = false;
  private onSecondScreen = false;
  private lastState: NamedBytes | undefined;
  private painting = false;
  private shown: { readonly screen?: Screen; readonly look?: string } = {};
  private sent = { status: '', text: '' };
  private readonly due = { glance: 0, text: 0, store: 0 };

  constructor(private readonly report: Report) {
    this.job = new WebJob(this.bench, report);
    const byPage = (action: PageAction) => () => report('action', action);
    const files = {
      nextDisk: () => this.bench.nextDisk(),
      saveState: () => this.saveState(),
      loadState: () => this.loadLastState(),
      screenshot: (frame: Frame) => (report('screenshot', frame), 'Saved a screenshot'),
    };
    const actions = {
      copy: byPage('copy'),
      paste: byPage('paste'),
      mouse: byPage('mouse'),
      fullscreen: byPage('fullscreen'),
      otherScreen: () => void (this.onSecondScreen = !this.onSecondScreen),
    };
    this.session = new Session(
      this.job,
      { now: () => performance.now(), files, sound: this.sound, actions },
      { speed: 1, border: false, scanLines: false, tint: 'green' },
    );
    this.handlers = this.requestHandlers();
  }

  say(message: string): void {
    this.session.messages.add(message);
  }

  /** One turn of the run loop. Returns the milliseconds until the next. */
  turn(): number {
    const next = performance.now() + (this.started ? this.session.tick() : IDLE_MS);
    this.bench.keeper.noteTime(this.bench.machine);
    if (this.started) this.sendFrame();
    if (this.isDue('glance', GLANCE_MS)) this.glance();
    if (this.isDue('text', TEXT_MS)) this.sendText();
    if (this.isDue('store', STORE_MS + this.bench.size / STORED_BYTES_PER_MS)) this.bench.collect();
    return next - performance.now();
  }

  private requestHandlers(): Handlers<Requests> {
    const { bench, job, session, report } = this;
    const sendKept = async (): Promise<void> => report('kept', await listDisks());
    const moving = (): boolean => !session.paused && !session.helpShown;
    return {
      open: (opening) => this.start(() => bench.open(opening)),
      openKept: (id) => this.start(() => bench.openKept(id)),
      loadState: (file) => this.start(() => bench.loadState(file)),
      builtInRoms: () => this.start(() => bench.rebuild({ roms: {} })),
      configure: (change) =>
        this.start(() => bench.rebuild({ hardware: { ...bench.setup.hardware, ...change } })),
      insert: async (files) => this.say(await bench.insert(files)),
      listKept: () => bench.keeper.settled().then(sendKept),
      forgetKept: (id) => bench.forget(id).then(sendKept),
      downloadKept: async (id) => this.download(await bench.keeper.fetch(id)),
      downloadDrive: (letter) => {
        bench.collect();
        const disk = bench.setup.drives.get(letter);
        if (disk) this.download({ ...disk, bytes: bench.machine.drive(letter)?.image() ?? disk.bytes });
      },
      speed: (speed) => (session.speed = speed),
      perform: (action) => (action === 'pause' && job.stopped ? this.execute('g') : session.perform(action)),
      say: (message) => this.say(message),
      keyDown: ({ code, legend }) => session.keyboard.press(code, legend),
      keyRepeat: (code) => session.keyboard.repeat(code),
      keyUp: (code) => session.keyboard.release(code),
      releaseKeys: () => session.keyboard.releaseAll(),
      paste: (text) => job.machine.paste(text),
      mouseMove: ({ x, y }) => moving() && job.machine.moveMouse(x, y),
      mouseButtons: ({ left, right }) => job.machine.setMouseButtons(left, right),
      lightPen: (pen) => (moving() || !pen) && job.machine.setLightPen(pen),
      sound: (port) => this.sound.connect(port),
      painted: () => (this.painting = false),
      watch: (panel) => this.card.ask(panel),
      command: (line) => this.execute(line),
      interrupt: () => report('console', job.interrupt()),
      selfTest: (fault) => {
        job.startSelfTest(fault);
        session.paused = false;
      },
      endSelfTest: () => job.endSelfTest(),
      store: () => bench.collect(),
      close: async () => {
        bench.collect();
        await bench.keeper.settled();
        this.closed = true;
      },
    };
  }

  private async start(powerOn: () => Promise<void> | void): Promise<void> {
    try {
      await powerOn();
    } catch (error) {
      this.report('refused', printable(messageOf(error)));
      throw error;
    }
    this.job.endSelfTest();
    this.session.paused = false;
    this.started = true;
    this.report('opened', undefined);
  }

  private execute(line: string): void {
    if (/^\s*[gp](\s|$)/i.test(line)) this.session.paused = false;
    this.report('console', this.job.execute(line));
  }

  private saveState(): string {
    const [disk] = this.bench.setup.drives.values();
    const name = `${disk?.name.replace(/\.\w+$/, '') ?? 'ega-pc'}.state`;
    this.lastState = { name, bytes: this.bench.machine.save() };
    this.report('download', this.lastState);
    return `Saved ${name}`;
  }

  private loadLastState(): string {
    if (!this.lastState) throw new InputError('no state has been saved since the page was loaded');
    this.bench.loadState(this.lastState);
    this.job.endSelfTest();
    return `Loaded ${this.lastState.name}`;
  }

  private download(disk: Disk): void {
    this.report('download', { name: downloadName(disk), bytes: disk.bytes });
  }

  private get screen(): Screen {
    const { screen, secondScreen } = this.job.machine;
    return (this.onSecondScreen && secondScreen) || screen;
  }

  private isDue(chore: keyof Engine['due'], period: number): boolean {
    const now = performance.now();
    if (now < this.due[chore]) return false;
    this.due[chore] = now + period;
    return true;
  }

  private sendFrame(): void {
    const { screen, session } = this;
    const { border, scanLines, tint } = session;
    const look = [screen.version, border, scanLines, tint].join();
    if (this.painting || (screen === this.shown.screen && look === this.shown.look)) return;
    this.shown = { screen, look };
    this.painting = true;
    const frame = session.frame(screen);
    this.report('frame', { frame, scanLines }, [frame.pixels.buffer]);
  }

  private sendText(): void {
    const text = this.screen.text();
    if (text !== this.sent.text) this.report('text', (this.sent.text = text));
  }

  private glance(): void {
    const status = this.status();
    const summary = JSON.stringify(status);
    if (summary !== this.sent.status) this.report('status', status);
    this.sent.status = summary;
    const view = this.card.view(this.job.machine);
    if (view) this.report('card', view);
  }

  private status(): Status {
    const { session, job } = this;
    const { drives, diskettes, roms } = this.bench.setup;
    const [first] = drives.values();
    const { monitor, vram, ram, cpu, mhz } = job.machine.hardware;
    return {
      drives: [...drives].map(([letter, { name, changed }]) => ({ letter, name: printable(name), changed })),
      keptAs: first?.saved === undefined ? undefined : first.id,
      unstored: this.bench.keeper.behind,
      diskettes: diskettes.length,
      romDumps: Object.keys(roms).length > 0,
      hardware: { monitor, vram, ram, cpu, mhz },
      mode: modeName(job.machine),
      speed: session.speed,
      pace: job.stopped ? 'stopped in the debugger' : session.pace,
      held: job.stopped ? 'debugger' : session.paused ? 'paused' : undefined,
      testing: job.testing,
      messages: session.messages.shown,
      help: session.helpShown ? [LIST_HEADING, '', ...hotKeyLines(session.actions)] : undefined,
    };
  }
}
