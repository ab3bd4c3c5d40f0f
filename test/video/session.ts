// Seeded sessions of INT 10h calls. A session depends on its seed alone, never on what a ROM does.
// It leaves out only what docs/video-bios.md lists as a deliberate difference.
import { SCRATCH } from './bench.js';

const MONITOR_FOR_SWITCHES = ['5153', '5153', '5154', '5154', '5151', '5151'];
/** Three more of each usual setting than of the others. */
const SWITCH_SETTINGS = [9, 7, 11, 0, 1, 2, 9, 7, 11, 3, 4, 5, 9, 6, 8, 10];
const COLOUR_MODES = [0, 1, 2, 3, 3, 4, 5, 6, 0xd, 0xe, 0x10, 0x10, 0xf];
/** Offsets in the scratch segment. The first 8K is noise, for strings and fonts. */
const TABLE = { savePointers: 0x2000, saveArea: 0x2100, alpha: 0x2300, graphics: 0x2340, modes: 0x2400 };
const NOISE_SIZE = 0x2000;
export const SCRATCH_SIZE = 0x2a00;

class Random {
  constructor(seed) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  /** Mulberry32, scaled to 0 up to `limit`. */
  below = (limit) => {
    let t = (this.state = (this.state + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return Math.floor((((t ^ (t >>> 14)) >>> 0) / 2 ** 32) * limit);
  };

  oneIn = (count) => this.below(count) === 0;
  pick = (items) => items[this.below(items.length)];
  byte = () => this.below(0x100);
  word = () => this.below(0x10000);
  bytes = (count) => Array.from({ length: count }, this.byte);
  /** Mostly below `limit`; now and then at an edge, or any byte. */
  near = (limit) =>
    this.oneIn(5) ? this.pick([0, limit - 1, limit - 1, limit, 0xff, this.byte()]) : this.below(limit);
}

const pair = (high, low) => (high << 8) | low;
const littleEndian = (...words) => words.flatMap((word) => [word & 0xff, word >> 8]);

export function hardwareOf(seed) {
  const switches = SWITCH_SETTINGS[seed % SWITCH_SETTINGS.length];
  const monitor = MONITOR_FOR_SWITCHES[switches % 6];
  const second = switches < 6 || seed % 5 === 4;
  const secondAdapter = second ? (monitor === '5151' ? 'cga' : 'mda') : undefined;
  return { monitor, switches, vram: [256, 64, 128][seed % 3], secondAdapter };
}

/** Yields `count` of `{ registers, type, before, after }`. `before` and `after` act on a bench. */
export function* session(seed, count) {
  const random = new Random(seed);
  const program = new Program(random, hardwareOf(seed));
  const noise = random.bytes(NOISE_SIZE).map((byte) => (random.oneIn(12) ? random.pick([8, 10, 13]) : byte));
  // The bell takes the real ROM 130,000 instructions, so strings get few.
  const quiet = noise.map((byte) => (byte === 7 && !random.oneIn(8) ? 0 : byte));
  const hooks = random.oneIn(3) ? [0x10, 0x17, 0x42] : [];
  yield program.call({ ax: 0x1200, bl: 0x20 }, (bench) => {
    bench.guest.writeBlock(SCRATCH, 0, quiet);
    for (const type of hooks) bench.hook(type);
  });
  for (let i = 1; i < count; i++) yield i === 1 ? program.setMode() : program.next();
}

/** Makes up calls, keeping a rough idea of the screen's size so that most of them land on it. */
class Program {
  columns = 80;
  cursorPage = 0;

  constructor(random, hardware) {
    this.random = random;
    this.hardware = hardware;
    const weights = {
      setMode: 4,
      setCursorType: 4,
      setCursor: 14,
      readCursor: 2,
      readLightPen: 2,
      selectPage: 3,
      scroll: 8,
      readCharacter: 8,
      writeCharacter: 12,
      colourPalette: 2,
      dot: 12,
      teletype: 14,
      information: 3,
      paletteRegisters: 3,
      font: 5,
      writeString: 4,
      meddle: 3,
    };
    this.choices = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));
  }

  next() {
    if (this.random.oneIn(2000)) return { ...this.call({}), type: 5 };
    return this[this.random.pick(this.choices)]();
  }

  /** Registers that a call does not name hold noise, and the direction flag is set now and then. */
  call(named, before) {
    const { word, pick } = this.random;
    const noise = Object.fromEntries(
      ['ax', 'bx', 'cx', 'dx', 'si', 'di', 'bp', 'ds', 'es'].map((name) => [name, word()]),
    );
    return { registers: { ...noise, flags: pick([0x0200, 0x0000, 0x0ed5]), ...named }, type: 0x10, before };
  }

  position() {
    return pair(this.random.near(25), this.random.near(this.columns));
  }

  page() {
    const { oneIn, below, byte } = this.random;
    return oneIn(3) ? (oneIn(8) ? byte() : below(8)) : this.cursorPage;
  }

  /** A page whose cursor, if it is out of range, does not overwrite the CRTC's port or the save pointer. */
  writablePage() {
    const page = this.page();
    return page > 8 && page < 0x30 ? 8 : page;
  }

  setMode() {
    const { random, hardware } = this;
    const usual = hardware.monitor === '5151' ? [7, 0xf] : COLOUR_MODES;
    const other = hardware.secondAdapter !== undefined && random.oneIn(4);
    const mode = other ? random.below(8) : random.oneIn(8) ? random.below(0x17) : random.pick(usual);
    const monochrome = (hardware.monitor === '5151') !== other;
    const overrides = random.oneIn(3) ? this.overrides(mode) : undefined;
    this.columns = [0, 1, 4, 5, 0xd].includes(mode) ? 40 : 80;
    this.cursorPage = 0;
    return this.call({ ax: mode | (!other && random.oneIn(3) ? 0x80 : 0) }, (bench) => {
      bench.poke(0x410, (bench.byte(0x410) & 0xcf) | (monochrome ? 0x30 : 0x20));
      overrides?.(bench);
    });
  }

  /** A new save pointer table, each of whose four entries may be the program's own. */
  overrides(mode) {
    const { below, oneIn, pick, byte } = this.random;
    const modes = oneIn(4) ? [below(0x11), 0xff] : [below(0x11), mode, 7, 0xff];
    const font = [below(0x1000), SCRATCH + pick([0, 0, 1])];
    const alpha = [1 + below(32), below(5), ...littleEndian(below(257), below(256), ...font)];
    alpha.push(pick([0xff, 20, 25]), ...modes);
    const graphics = [1 + below(50), ...littleEndian(1 + below(20), ...font), ...modes];
    const ours = (offset) => (oneIn(3) ? [0, 0] : [offset, SCRATCH]);
    const parameters = oneIn(2) ? [0x717, 0xc000] : [TABLE.modes, SCRATCH];
    const pointers = [...parameters, ...ours(TABLE.saveArea), ...ours(TABLE.alpha), ...ours(TABLE.graphics)];
    // The last row, the page length, the cursor's lines, a colour and the border.
    const changes = [0x01, 0x04, 0x14, 0x15, 0x23 + below(16), 0x34].map((field) => [field, byte() & 0x3f]);
    return ({ guest }) => {
      guest.writeBlock(SCRATCH, TABLE.modes, guest.readBlock(0xc000, 0x717, 23 * 64));
      for (let entry = 0; entry < 23; entry++) {
        for (const [field, value] of changes)
          guest.writeByte(SCRATCH, TABLE.modes + entry * 64 + field, value);
      }
      guest.writeBlock(SCRATCH, TABLE.alpha, alpha);
      guest.writeBlock(SCRATCH, TABLE.graphics, graphics);
      guest.writeBlock(SCRATCH, TABLE.savePointers, littleEndian(...pointers));
      guest.writePointer(0x40, 0xa8, { segment: SCRATCH, offset: TABLE.savePointers });
    };
  }

  setCursorType() {
    const { near, oneIn, word, below } = this.random;
    const start = near(16);
    const shape = oneIn(8) ? pair(start, (start + 14 + below(3)) & 0xff) : pair(start, near(16));
    return this.call({ ah: 1, cx: oneIn(4) ? word() : shape });
  }

  setCursor() {
    return this.call({ ah: 2, bh: this.writablePage(), dx: this.position() });
  }

  readCursor() {
    return this.call({ ah: 3, bh: this.page() });
  }

  /** The picture is left to settle before the pen comes, so that both cards latch the same address. */
  readLightPen() {
    const { below, oneIn } = this.random;
    const pen = { x: below(this.columns * 8), y: below(oneIn(2) ? 200 : 350), pressed: !oneIn(5) };
    const before = (bench) => {
      bench.idle(0.045);
      bench.board.ega.setLightPen(pen);
      bench.idle(0.025);
    };
    const after = ({ board, guest }) => {
      board.ega.setLightPen(undefined);
      for (const port of [0x3bb, 0x3db]) guest.outByte(port, 0);
    };
    return { ...this.call({ ah: 4 }, before), after };
  }

  selectPage() {
    const { oneIn, below } = this.random;
    const page = oneIn(2) ? below(2) : this.writablePage();
    this.cursorPage = page & 7;
    return this.call({ ah: 5, al: page });
  }

  scroll() {
    const { oneIn, below, near, pick } = this.random;
    let [cx, dx] = [this.position(), this.position()];
    if (!oneIn(12)) {
      const rows = [cx >> 8, dx >> 8].sort((a, b) => a - b);
      const columns = [cx & 0xff, dx & 0xff].sort((a, b) => a - b);
      [cx, dx] = [pair(rows[0], columns[0]), pair(rows[1], columns[1])];
    }
    if (oneIn(8)) [cx, dx] = [0, pair(24, this.columns - 1)];
    const height = (((dx >> 8) - (cx >> 8)) & 0xff) + 1;
    return this.call({ ah: 6 + below(2), al: pick([0, 1, near(height), near(height)]) & 0xff, cx, dx });
  }

  readCharacter() {
    return this.call({ ah: 8, bh: this.page() });
  }

  writeCharacter() {
    const { below, oneIn, pick } = this.random;
    const cx = oneIn(3000) ? 0 : oneIn(100) ? 2000 : pick([1, 1, 2, 1 + below(100)]);
    return this.call({ ah: 9 + below(2), bh: this.page(), cx });
  }

  colourPalette() {
    return this.call({ ah: 0xb, bh: this.random.near(2) });
  }

  dot() {
    const { below, oneIn, word, pick } = this.random;
    const [width, height] = pick([
      [16, 3],
      [this.columns * 8, 350],
    ]);
    const place = oneIn(10) ? { cx: word(), dx: word() } : { cx: below(width), dx: below(height) };
    return this.call({ ah: 0xc + below(2), bh: this.page(), ...place });
  }

  teletype() {
    const { oneIn, pick, byte } = this.random;
    return this.call({ ah: 0xe, al: oneIn(4) ? pick([8, 10, 10, 13]) : byte() });
  }

  information() {
    const { pick, byte, below } = this.random;
    return this.call({
      ah: pick([0xf, 0x12, 0x12, 0x14 + below(0xec)]),
      bl: pick([0x10, 0x10, 0x20, byte()]),
    });
  }

  paletteRegisters() {
    const { near, below } = this.random;
    const al = near(4);
    return this.call({ ah: 0x10, al, bl: near(al === 3 ? 2 : 0x14), es: SCRATCH, dx: below(0x2110) });
  }

  font() {
    const { pick, near, below, oneIn, byte, word } = this.random;
    const al = oneIn(8) ? byte() : pick([0, 1, 2, 3, 0x10, 0x11, 0x12, 0x20, 0x21, 0x22, 0x23, 0x30, 0x30]);
    const named = { ah: 0x11, al, bl: near(4), es: SCRATCH, bp: below(0x1000) };
    if (al === 0x30) return this.call({ ...named, bh: near(8) });
    if (al === 0x20 && oneIn(3)) return this.call({ ...named, es: 0, bp: 0 });
    if (al === 0x21) return this.call({ ...named, cx: 1 + below(20), dl: near(44) });
    // A height of 0 ends the session with a divide error, so it is rare.
    const bh = near(32) || (oneIn(10) ? 0 : 8);
    return this.call({ ...named, bh, cx: below(257), dx: oneIn(8) ? word() : below(256) });
  }

  writeString() {
    const { near, below } = this.random;
    const string = { es: SCRATCH, bp: below(0x1000), cx: near(40) };
    return this.call({ ah: 0x13, al: near(4), bh: this.writablePage(), dx: this.position(), ...string });
  }

  /** What programs do behind the BIOS's back, followed by any call. */
  meddle() {
    const { pick, byte, word, below, bytes } = this.random;
    const [value, offset, picture] = [byte(), word() & 0x7fff, bytes(2048)];
    const index = pick([0, 1, 2, 3, 4, 7, 8]);
    const [columns, switches] = [pick([1, 39, 40, 80, 81, 132]), pick([3, 7, 8, 9])];
    const paint = ({ guest }) => {
      for (const segment of [0xa000, 0xb000, 0xb800]) guest.writeBlock(segment, offset >> 2, picture);
    };
    const writeMode = below(3);
    const meddling = pick([
      paint,
      paint,
      paint,
      ({ guest }) => guest.outIndexed(0x3ce, index, value),
      ({ guest }) => guest.outIndexed(0x3ce, 5, writeMode),
      ({ guest }) => guest.outIndexed(0x3c4, 2, value),
      (bench) => bench.poke(0x487, bench.byte(0x487) ^ 1),
      (bench) => bench.poke(0x488, (bench.byte(0x488) & 0xf0) | switches),
      (bench) => bench.poke(0x44a, columns),
    ]);
    const call = this.next();
    const before = (bench) => {
      meddling(bench);
      call.before?.(bench);
    };
    return { ...call, before };
  }
}
