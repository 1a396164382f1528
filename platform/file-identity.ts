import { readdirSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';

/** One spelling for each file: absolute, links resolved, in the letter case that the disk has. */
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

/** macOS stores accents apart from their letters. */
const comparable = (name: string): string => name.normalize('NFC').toLowerCase();

function entryIgnoringCase(folder: string, name: string): string | undefined {
  if (name === '.' || name === '..') return name;
  try {
    const entries = readdirSync(folder);
    return entries.includes(name) ? name : entries.sort().find((entry) => comparable(entry) === comparable(name));
  } catch {
    return undefined;
  }
}

/** Finds a file as DOS would: in any letter case, with either kind of slash. */
export function findFile(name: string, directory: string): string | undefined {
  const portable = name.replaceAll('\\', '/');
  const exact = path.resolve(directory, portable);
  if (isFile(exact)) return fileIdentity(exact);
  const { root } = path.parse(portable);
  let found = path.resolve(directory, root);
  for (const part of portable.slice(root.length).split('/').filter(Boolean)) {
    const entry = entryIgnoringCase(found, part);
    if (entry === undefined) return undefined;
    found = path.join(found, entry);
  }
  return isFile(found) ? fileIdentity(found) : undefined;
}

/** Whether two paths lead to one file, also through a hard link. */
export function isSameFile(first: string, second: string): boolean {
  if (fileIdentity(first) === fileIdentity(second)) return true;
  if (!isFile(first) || !isFile(second)) return false;
  const [one, other] = [first, second].map((file) => statSync(file, { bigint: true }));
  return one.ino !== 0n && one.ino === other.ino && one.dev === other.dev;
}
