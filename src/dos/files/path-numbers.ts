import type { StateFields, Stateful } from '../../bus/state.js';
import { type DosPath, pathFromText, pathText } from './names.js';

const CAPACITY = 8192;

/**
 * Numbers for paths. A search or an open FCB lives in the program's memory and is never closed; it has room
 * for a cluster number but not for a path. When the table is full, the oldest number is given out again.
 */
export class PathNumbers implements Stateful {
  private paths: string[] = [];
  private numbers = new Map<string, number>();
  private next = 0;

  /** Never 0. */
  numberOf(path: DosPath): number {
    const text = pathText(path);
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    const index = this.next;
    this.next = (index + 1) % CAPACITY;
    this.numbers.delete(this.paths[index]);
    this.paths[index] = text;
    this.numbers.set(text, index + 1);
    return index + 1;
  }

  pathOf(number: number): DosPath | undefined {
    return number >= 1 && number <= this.paths.length ? pathFromText(this.paths[number - 1]) : undefined;
  }

  sync(state: StateFields): void {
    this.paths = state.list('paths', this.paths, (item, path) => item.text('path', path ?? ''));
    this.next = state.integer('next', this.next, 0, Math.min(this.paths.length, CAPACITY - 1));
    if (state.loading) this.numbers = new Map(this.paths.map((path, i) => [path, i + 1]));
  }
}
