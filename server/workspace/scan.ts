import { type Dirent, readdirSync } from 'node:fs';
import path from 'node:path';

/** Someone may open their whole home folder. */
const MOST_ENTRIES = 20_000;

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The `.asm` and `.st6` files down to `depth` folders below, nearest first. */
export function findSources(top: string, depth: number): string[] {
  const sources: string[] = [];
  const folders = [{ folder: top, level: 0 }];
  let seen = 0;
  for (const { folder, level } of folders) {
    for (const entry of entriesOf(folder)) {
      if (++seen > MOST_ENTRIES) return sources;
      const { name } = entry;
      if (entry.isFile() && /\.(asm|st6)$/i.test(name)) sources.push(path.join(folder, name));
      else if (entry.isDirectory() && level < depth && !name.startsWith('.') && name !== 'node_modules')
        folders.push({ folder: path.join(folder, name), level: level + 1 });
    }
  }
  return sources;
}
