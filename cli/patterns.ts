import { existsSync } from 'node:fs';
import path from 'node:path';
import { escapePath, globSync } from 'tinyglobby';
import { InputError } from '../core/text/input-error';

const WILDCARD = /[*?]/;

/**
 * Expands wildcards, since the shells of Windows leave `*.asm` to the program. As under DOS, letter case does not
 * count.
 */
export function expandPattern(pattern: string): string[] {
  if (!WILDCARD.test(pattern) || existsSync(pattern)) return [pattern];
  const portable = pattern.replaceAll('\\', '/');
  const folder = portable.slice(0, portable.lastIndexOf('/', portable.search(WILDCARD)) + 1);
  const found = globSync(
    portable.slice(folder.length).replace(/[^*?/]+/g, (plain) => escapePath(plain)),
    {
      cwd: path.resolve(folder),
      caseSensitiveMatch: false,
      expandDirectories: false,
    },
  );
  if (found.length === 0) throw new InputError(`No file matches ${pattern}.`);
  return found.sort().map((file) => path.join(folder, file));
}

export function onlyMatch(pattern: string): string {
  const files = expandPattern(pattern);
  if (files.length > 1) throw new InputError(`${pattern} matches ${files.length} files, and this command takes one.`);
  return files[0];
}
