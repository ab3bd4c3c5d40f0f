// The calls made by the three example programs in IBM's manual, pages 70-72.
import { Bench, SCRATCH } from './bench.js';

const TEXT = 'Any text will do to show two fonts at once, or 43 rows. ';
const line = (row, bl) => ({ ax: 0x1301, bl, cx: TEXT.length, dh: row, es: SCRATCH });
const everyRow = Array.from({ length: 43 }, (_, row) => ({
  ...line(row, row % 2 ? 0x01 : 0x0f),
  dl: row >> 1,
}));
const alternatePrintScreen = { ax: 0x1200, bl: 0x20 };

export const EXAMPLES = {
  '512 characters': {
    monitor: '5154',
    calls: [
      { ax: 0x1102, bl: 2 },
      { ax: 0x1103, bl: 8 },
      { ax: 0x1000, bx: 0x0712 },
      line(22, 0x0f),
      line(23, 0x07),
    ],
  },
  '80x43 text': {
    monitor: '5151',
    calls: [{ ax: 0x0007 }, { ax: 0x1112, bl: 0 }, alternatePrintScreen, ...everyRow],
  },
  '80x43 graphics': {
    monitor: '5151',
    calls: [{ ax: 0x000f }, { ax: 0x1123, bl: 0, dl: 43 }, alternatePrintScreen, ...everyRow],
  },
};

/** The picture that an example leaves. Blinking follows the count of frames, so the cursor is hidden. */
export function pictureOf({ monitor, calls }, videoRom) {
  const bench = new Bench({ monitor, videoRom }).boot();
  bench.guest.writeBlock(SCRATCH, 0, Buffer.from(TEXT));
  for (const call of [...calls, { ah: 1, cx: 0x2000 }]) bench.call(call);
  bench.idle(0.05);
  return bench.board.ega.output.frame(false);
}
