/** Changed disks in IndexedDB. The schema is in docs/web.md, and every later release must read it. */
import type { KeptDisk } from '../protocol.js';

const DATABASE = 'ega-pc';
const VERSION = 1;
const STORE = 'disks';

export interface DiskRecord {
  /** Made from the file as it was first opened, so that opening that file again finds its changes. */
  readonly id: string;
  readonly name: string;
  /** A raw disk image, or a ZIP of files. */
  readonly contents: Blob;
  /** Milliseconds from 1970. */
  readonly saved: number;
}

export function findDisk(id: string): Promise<DiskRecord | undefined> {
  return transact('readonly', (store) => store.get(id) as IDBRequest<DiskRecord | undefined>);
}

/** Newest first. */
export async function listDisks(): Promise<KeptDisk[]> {
  const records = await transact('readonly', (store) => store.getAll() as IDBRequest<DiskRecord[]>);
  return records
    .map(({ id, name, contents, saved }) => ({ id, name, size: contents.size, saved }))
    .sort((a, b) => b.saved - a.saved);
}

/** Stores nothing and returns false if the record there is not the one that was `saved` at `replacing`. */
export async function storeDisk(record: DiskRecord, replacing: number | undefined): Promise<boolean> {
  const mayReplace = (old: DiskRecord | undefined): boolean => !old || old.saved === replacing;
  const found = await transact(
    'readwrite',
    (store) => store.get(record.id) as IDBRequest<DiskRecord | undefined>,
    (old, store) => mayReplace(old) && store.put(record),
  );
  return mayReplace(found);
}

export async function forgetDisk(id: string): Promise<void> {
  await transact('readwrite', (store) => store.delete(id));
}

/**
 * `then` acts on the answer before any other tab can. The connection is never left open, so that it cannot
 * block another tab's upgrade.
 */
async function transact<T>(
  mode: IDBTransactionMode,
  ask: (store: IDBObjectStore) => IDBRequest<T>,
  then?: (answer: T, store: IDBObjectStore) => unknown,
): Promise<T> {
  const database = await new Promise<IDBDatabase>((resolve, reject) => {
    const opening = indexedDB.open(DATABASE, VERSION);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: 'id' });
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error ?? new Error('storage is not available'));
  });
  try {
    return await new Promise<T>((resolve, reject) => {
      const transaction = database.transaction(STORE, mode);
      const store = transaction.objectStore(STORE);
      const request = ask(store);
      request.onsuccess = () => {
        try {
          then?.(request.result, store);
        } catch (error) {
          reject(error instanceof Error ? error : new Error(String(error)));
        }
      };
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error ?? new Error('storage was refused'));
    });
  } finally {
    database.close();
  }
}
