import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { withFile } from '../node/whole-files.js';

/** A file that is written as the run goes on. */
export class StreamFile {
  private readonly descriptor: number;

  constructor(
    private readonly path: string,
    mode: 'replace' | 'append',
  ) {
    this.descriptor = withFile(path, 'write', () => openSync(path, mode === 'append' ? 'a' : 'w'));
  }

  write(bytes: Uint8Array): void {
    withFile(this.path, 'write', () => writeFileSync(this.descriptor, bytes));
  }

  rewriteStart(bytes: Uint8Array): void {
    withFile(this.path, 'write', () => writeSync(this.descriptor, bytes, 0, bytes.length, 0));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
