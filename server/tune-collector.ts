import { setFlagsFromString } from 'node:v8';

/**
 * An assembly lives until the next edit. The collector of Node 20 takes that for a long life: it runs while the server
 * is idle, copies the whole assembly, and from then on puts new ones straight into the old generation. That doubles
 * the time of an edit in a long program. Later versions gain nothing from these flags, so they are left alone.
 */
export function tuneCollector(): void {
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--no-allocation-site-pretenuring --no-minor-gc-task');
}
