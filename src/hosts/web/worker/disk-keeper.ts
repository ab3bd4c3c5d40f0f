import { InputError, type Machine } from '../../../index.js';
import { type Disk, diskOf } from './media.js';
import { findDisk, forgetDisk, storeDisk } from './shelf.js';

/** Follows the guest's writes into browser storage, and brings them back when a file is opened again. */
export class DiskKeeper {
  /** Each drive's count of writes when its contents were last taken. */
  private readonly taken = new Map<string, number>();
  private readonly unstored = new Set<Disk>();
  private readonly refused = new Set<Disk>();
  private machine: Machine | undefined;
  private seconds = 0;
  private wentBack = false;
  private storing = Promise.resolve();

  constructor(private readonly say: (message: string) => void) {}

  /** Whether storage has refused changes, which would be lost with the page. */
  get behind(): boolean {
    return this.refused.size > 0;
  }

  /** Going back in time undoes writes without counting as one, so it has to be noticed. */
  noteTime(machine: Machine): void {
    this.wentBack ||= machine === this.machine && machine.seconds < this.seconds;
    this.seconds = machine.seconds;
  }

  /** Brings the disks' bytes up to date with the machine, and starts to store those that changed. */
  collect(machine: Machine, drives: ReadonlyMap<string, Disk>): void {
    if (machine !== this.machine) this.taken.clear();
    this.machine = machine;
    machine.flush();
    for (const [letter, disk] of drives) {
      const drive = machine.drive(letter);
      if (!drive?.changes || (drive.changes === this.taken.get(letter) && !this.wentBack)) continue;
      this.taken.set(letter, drive.changes);
      disk.bytes = drive.image();
      disk.changed = true;
      this.unstored.add(disk);
    }
    this.wentBack = false;
    if (this.unstored.size > 0) this.storing = this.storing.then(() => this.store());
  }

  /** Another disk is in this drive, and its writes count from nothing. */
  swapped(letter: string): void {
    this.taken.delete(letter);
  }

  /** Resolves when all that was collected is stored, or has failed to be. */
  settled(): Promise<void> {
    return this.storing;
  }

  /** The disk with the changes that storage has for it, if it has any. */
  async withChanges(disk: Disk): Promise<Disk> {
    // Without storage nothing can have been kept, and the user hears of it at the first write.
    const kept = await this.fetch(disk.id).catch(() => undefined);
    if (kept) this.say(`${disk.name} has the changes that this browser kept`);
    return kept ?? disk;
  }

  async fetch(id: string): Promise<Disk> {
    await this.storing;
    const record = await findDisk(id);
    if (!record) throw new InputError('this browser no longer has that disk');
    const bytes = new Uint8Array(await record.contents.arrayBuffer());
    return { ...diskOf({ name: record.name, bytes }, id), changed: true, saved: record.saved };
  }

  async forget(id: string): Promise<void> {
    await this.storing;
    await forgetDisk(id);
  }

  private async store(): Promise<void> {
    for (const disk of this.unstored) {
      this.unstored.delete(disk);
      try {
        await this.storeOrCopy(disk);
        this.refused.delete(disk);
      } catch (error) {
        this.refused.add(disk);
        const cause = error instanceof Error ? error.name : 'refused';
        this.say(
          `This browser cannot keep the changes to ${disk.name} (${cause}). Download the disk to keep them.`,
        );
      }
    }
  }

  /** If another tab has stored the disk meanwhile, this one goes on as a copy, so that both survive. */
  private async storeOrCopy(disk: Disk): Promise<void> {
    const { id, name, bytes } = disk;
    // The time tells one stored version from the next, so it never stands still.
    const saved = Math.max(Date.now(), (disk.saved ?? 0) + 1);
    if (await storeDisk({ id, name, contents: new Blob([bytes as BlobPart]), saved }, disk.saved)) {
      disk.saved = saved;
      return;
    }
    disk.id = `${id}:${saved}`;
    disk.name = name.replace(/(\.\w{1,4})?(\.gz)?$/i, ' (copy)$&');
    disk.saved = undefined;
    this.say(`Another tab has changed ${name}, so this tab's changes are kept as ${disk.name}`);
    await this.storeOrCopy(disk);
  }
}
