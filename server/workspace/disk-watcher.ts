import { type FSWatcher, watch } from 'node:fs';

const SETTLE_MS = 50;

/** Watches the folders of the open programs. Not every client watches files, and none does outside its workspace. */
export class DiskWatcher {
  private readonly watchers = new Map<string, FSWatcher | undefined>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly matters: (name: string) => boolean,
    private readonly changed: () => void,
  ) {}

  /** Reports a change after a short delay, since one save or checkout makes many events. */
  notice(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      // A watcher goes dead if its folder is replaced, so close them all. The next check starts them again.
      this.watchOnly(new Set());
      this.changed();
    }, SETTLE_MS).unref();
  }

  watchOnly(folders: ReadonlySet<string>): void {
    for (const [folder, watcher] of this.watchers) {
      if (folders.has(folder)) continue;
      watcher?.close();
      this.watchers.delete(folder);
    }
    for (const folder of folders) if (!this.watchers.has(folder)) this.watchers.set(folder, this.start(folder));
  }

  private start(folder: string): FSWatcher | undefined {
    try {
      return watch(
        folder,
        { persistent: false },
        (_, name) => (name === null || this.matters(name)) && this.notice(),
      ).on('error', () => this.notice());
    } catch {
      // A folder that cannot be watched does little harm, since each edit reads the disk again anyway.
      return undefined;
    }
  }
}
