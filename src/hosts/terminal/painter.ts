import { DEFAULT_COLOUR, Grid, Style } from './grid.js';

const CSI = '\x1b[';
const HIDE_CURSOR = `${CSI}?25l`;
const SHOW_CURSOR = `${CSI}?25h`;

/** Select Graphic Rendition's parameters. */
const enum Rendition {
  Underline = 4,
  Blink = 5,
  NoUnderline = 24,
  NoBlink = 25,
  Foreground = 38,
  Background = 48,
}

/** Makes the escape sequences that take a terminal from one grid to the next, touching only what differs. */
export class Painter {
  private shown: Grid | undefined;
  private pen = { foreground: DEFAULT_COLOUR, background: DEFAULT_COLOUR, style: 0 };

  /** For when the terminal's contents are no longer known. */
  forget(): void {
    this.shown = undefined;
  }

  paint(grid: Grid): string {
    const { columns, rows, cursor } = grid;
    let output = '';
    let { shown } = this;
    if (shown?.columns !== columns || shown.rows !== rows) {
      shown = new Grid(columns, rows);
      this.pen = { foreground: DEFAULT_COLOUR, background: DEFAULT_COLOUR, style: 0 };
      output = `${CSI}0m${CSI}2J`;
    }
    for (let row = 0; row < rows; row++) {
      let next = -1;
      for (let column = 0, cell = row * columns; column < columns; column++, cell++) {
        if (sameCell(grid, shown, cell)) continue;
        if (column !== next) output += moveTo(column, row);
        output += this.takePen(grid, cell) + grid.characters[cell];
        next = column + 1;
      }
    }
    this.shown = grid;
    if (output === '' && cursor?.column === shown.cursor?.column && cursor?.row === shown.cursor?.row)
      return '';
    return HIDE_CURSOR + output + (cursor ? moveTo(cursor.column, cursor.row) + SHOW_CURSOR : '');
  }

  private takePen(grid: Grid, cell: number): string {
    const { pen } = this;
    const foreground = grid.foreground[cell];
    const background = grid.background[cell];
    const style = grid.style[cell];
    const changes: (string | number)[] = [];
    if (foreground !== pen.foreground) changes.push(colour(Rendition.Foreground, foreground));
    if (background !== pen.background) changes.push(colour(Rendition.Background, background));
    if (style !== pen.style) {
      changes.push(style & Style.Underline ? Rendition.Underline : Rendition.NoUnderline);
      changes.push(style & Style.Blink ? Rendition.Blink : Rendition.NoBlink);
    }
    if (changes.length === 0) return '';
    this.pen = { foreground, background, style };
    return `${CSI}${changes.join(';')}m`;
  }
}

function sameCell(a: Grid, b: Grid, cell: number): boolean {
  return (
    a.characters[cell] === b.characters[cell] &&
    a.foreground[cell] === b.foreground[cell] &&
    a.background[cell] === b.background[cell] &&
    a.style[cell] === b.style[cell]
  );
}

function moveTo(column: number, row: number): string {
  return `${CSI}${row + 1};${column + 1}H`;
}

/** The parameter after each of the two restores its default. */
function colour(layer: Rendition, rgb: number): string {
  return rgb === DEFAULT_COLOUR
    ? `${layer + 1}`
    : `${layer};2;${rgb >> 16};${(rgb >> 8) & 0xff};${rgb & 0xff}`;
}
