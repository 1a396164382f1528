import { type Dirent, readdirSync } from 'node:fs';
import path from 'node:path';
import { isFile } from '../../platform/file-identity';

/** The scan is limited, because someone may open their whole home folder. */
export const MOST_ENTRIES = 200_000;

export interface Scan {
  readonly sources: readonly string[];
  /** False if it stopped at the limit. */
  readonly isComplete: boolean;
}

export function isSourceName(name: string): boolean {
  return /\.(asm|st6)$/i.test(name);
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The `.asm` and `.st6` files down to `depth` folders below, nearest first. A link to a folder is not followed. */
export function findSources(top: string, depth = Infinity, mostEntries = MOST_ENTRIES): Scan {
  const sources: string[] = [];
  const folders = [{ folder: top, level: 0 }];
  let seen = 0;
  for (const { folder, level } of folders) {
    for (const entry of entriesOf(folder)) {
      if (++seen > mostEntries) return { sources, isComplete: false };
      const { name } = entry;
      if (entry.isDirectory()) {
        if (level < depth && !name.startsWith('.') && name !== 'node_modules')
          folders.push({ folder: path.join(folder, name), level: level + 1 });
      } else if (isSourceName(name) && (entry.isFile() || isFile(path.join(folder, name))))
        sources.push(path.join(folder, name));
    }
  }
  return { sources, isComplete: true };
}
