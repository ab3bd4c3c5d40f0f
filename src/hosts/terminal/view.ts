import type { Screen } from '../../index.js';
import { hotKeyLines, LIST_HEADING } from '../session/hot-keys.js';
import { isMonochrome, tintColour } from '../session/phosphor.js';
import type { Session } from '../session/session.js';
import { wrap } from '../session/text.js';
import { type Colours, Grid } from './grid.js';
import { drawHalfBlocks, TextView } from './picture.js';

const KEYS_HINT = 'Ctrl+] then Q leaves; F12 lists the hot keys';

const STATUS: Colours = { foreground: 0xaaaaaa, background: 0x262626 };
const MESSAGE: Colours = { foreground: 0xffffff, background: 0x101848 };
const HEADING: Colours = { ...MESSAGE, foreground: 0xffff55 };

/** Lays out a terminal: the picture, a status line if there is a row to spare, and messages over them. */
export class TerminalView {
  /** Whether to state the way to leave over the picture, when there is no status line to do it. */
  greeting = true;
  private readonly text = new TextView();

  constructor(private readonly session: Session) {}

  compose(screen: Screen, columns: number, rows: number): Grid {
    const { session } = this;
    const grid = new Grid(columns, rows);
    const frame = session.frame(screen);
    const cells = frame.signalFault ? undefined : screen.cells();
    const hasStatusLine = rows > (cells?.rows ?? 1);
    const pictureRows = hasStatusLine ? rows - 1 : rows;
    const grey = isMonochrome(session.machine, screen);
    if (cells)
      this.text.draw(grid, pictureRows, cells, (rgb) => (grey ? tintColour(rgb, session.tint) : rgb));
    else drawHalfBlocks(grid, pictureRows, frame);
    if (hasStatusLine) grid.write(0, pictureRows, statusLine(session.status, columns), STATUS);
    else if (session.activity)
      grid.write(columns - session.activity.length - 2, 0, ` ${session.activity} `, HEADING);
    const hint = this.greeting && !hasStatusLine ? [KEYS_HINT] : [];
    drawMessages(grid, pictureRows, [...session.messages.shown, ...hint]);
    const area = {
      columns: Math.min(columns, cells?.columns ?? columns),
      rows: Math.min(rows, cells?.rows ?? rows),
    };
    if (session.helpShown) drawPanel(grid, area, helpLines(session, columns, rows));
    else if (frame.signalFault)
      drawPanel(grid, area, ['No picture', ...wrap(frame.signalFault, Math.max(1, columns - 2))]);
    return grid;
  }
}

/** The way to leave is always stated, and the rest as far as there is room. */
function statusLine(status: string, columns: number): string {
  const hint = [KEYS_HINT, 'Ctrl+] Q leaves, F12 help'].find(
    ({ length }) => status.length + length + 4 <= columns,
  );
  const right = `${hint ?? 'Ctrl+] Q leaves'} `;
  const room = Math.max(0, columns - right.length);
  return ` ${status}`.slice(0, Math.max(0, room - 1)).padEnd(room) + right;
}

/** At the bottom, unless the cursor is there. */
function drawMessages(grid: Grid, rows: number, messages: readonly string[]): void {
  const lines = messages.flatMap((message) => wrap(message, Math.max(1, grid.columns - 2)));
  const bottom = rows - lines.length;
  const top = grid.cursor && grid.cursor.row >= bottom ? 0 : bottom;
  lines.forEach((line, i) => grid.write(0, top + i, ` ${line} `, MESSAGE));
}

/** In two columns where one would be too tall. */
function helpLines(session: Session, columns: number, rows: number): string[] {
  const lines = hotKeyLines(session.actions, false);
  if (lines.length + 2 <= rows || 2 * lines[0].length + 4 > columns) return [LIST_HEADING, '', ...lines];
  const half = Math.ceil(lines.length / 2);
  return [LIST_HEADING, ...lines.slice(0, half).map((line, i) => `${line}  ${lines[half + i] ?? ''}`)];
}

function drawPanel(grid: Grid, area: { columns: number; rows: number }, lines: readonly string[]): void {
  const width = Math.max(...lines.map(({ length }) => length)) + 2;
  const left = Math.max(0, (area.columns - width) >> 1);
  const top = Math.max(0, (area.rows - lines.length) >> 1);
  lines.forEach((line, i) =>
    grid.write(left, top + i, ` ${line}`.padEnd(width), i === 0 ? HEADING : MESSAGE),
  );
  grid.cursor = undefined;
}
