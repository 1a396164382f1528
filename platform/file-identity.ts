import { realpathSync, statSync } from 'node:fs';
import path from 'node:path';

const IGNORES_CASE = process.platform === 'win32' || process.platform === 'darwin';

/** One name for each file: absolute, links resolved, in the letter case that the disk has. */
export function fileIdentity(file: string): string {
  const absolute = path.resolve(file);
  try {
    return realpathSync.native(absolute);
  } catch {
    // A file that does not exist yet takes the identity of its folder.
    const folder = path.dirname(absolute);
    return folder === absolute ? absolute : path.join(fileIdentity(folder), path.basename(absolute));
  }
}

export function isFile(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** Normalises a name for comparing, since macOS stores accents apart from their letters. */
export const comparable = (name: string): string => name.normalize('NFC').toLowerCase();

/** Whether two paths lead to one file, also through a hard link, and also if it is yet to be written. */
export function isSameFile(first: string, second: string): boolean {
  const identities = [first, second].map(fileIdentity);
  if (identities[0] === identities[1]) return true;
  if (!isFile(first) || !isFile(second)) return IGNORES_CASE && comparable(identities[0]) === comparable(identities[1]);
  const [one, other] = [first, second].map((file) => statSync(file, { bigint: true }));
  return one.ino !== 0n && one.ino === other.ino && one.dev === other.dev;
}
