const ESC = '\x1b';
/** An escape sequence, or one character. */
const KEY = new RegExp(`${ESC}[[O][\\d;]*[A-Z~]|.`, 'gsu');

/** One line of input with a cursor and a history, edited by a terminal's key sequences. */
export class LineEditor {
  text = '';
  cursor = 0;
  private readonly history: string[] = [];
  private recalled = 0;

  constructor(private readonly onLine: (line: string) => void) {}

  feed(keys: string): void {
    for (const [key] of keys.matchAll(KEY)) this.press(key);
  }

  set(text: string): void {
    this.text = text;
    this.cursor = text.length;
  }

  private press(key: string): void {
    const { text, cursor } = this;
    switch (key) {
      case '\r':
        if (text.trim() && text !== this.history.at(-1)) this.history.push(text);
        this.recalled = this.history.length;
        this.set('');
        return this.onLine(text);
      case '\x7f':
        return this.splice(Math.max(0, cursor - 1), cursor, '');
      case `${ESC}[3~`:
        return this.splice(cursor, cursor + 1, '');
      case `${ESC}[A`:
        return this.recall(-1);
      case `${ESC}[B`:
        return this.recall(1);
      case `${ESC}[C`:
        return this.moveTo(cursor + 1);
      case `${ESC}[D`:
        return this.moveTo(cursor - 1);
      case `${ESC}[H`:
        return this.moveTo(0);
      case `${ESC}[F`:
        return this.moveTo(text.length);
      case ESC:
        return this.set('');
      default:
        if (!/\p{Cc}/u.test(key)) this.splice(cursor, cursor, key);
    }
  }

  private splice(from: number, to: number, insert: string): void {
    this.text = this.text.slice(0, from) + insert + this.text.slice(to);
    this.cursor = from + insert.length;
  }

  private moveTo(cursor: number): void {
    this.cursor = Math.max(0, Math.min(this.text.length, cursor));
  }

  private recall(step: number): void {
    this.recalled = Math.max(0, Math.min(this.history.length, this.recalled + step));
    this.set(this.history[this.recalled] ?? '');
  }
}
