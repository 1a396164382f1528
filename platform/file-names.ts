import { readdirSync } from 'node:fs';
import path from 'node:path';
import { comparable, fileIdentity, isFile } from './file-identity';

function entryIgnoringCase(folder: string, name: string): string | undefined {
  if (name === '.' || name === '..') return name;
  try {
    const entries = readdirSync(folder);
    return entries.includes(name) ? name : entries.sort().find((entry) => comparable(entry) === comparable(name));
  } catch {
    return undefined;
  }
}

/** Follows a name as DOS would, in any letter case and with either kind of slash, as far as it exists. */
export function followName(name: string, directory: string): { reached: string; isWhole: boolean } {
  const portable = name.replaceAll('\\', '/');
  const { root } = path.parse(portable);
  let reached = path.resolve(directory, root);
  for (const segment of portable.slice(root.length).split('/').filter(Boolean)) {
    const entry = entryIgnoringCase(reached, segment);
    if (entry === undefined) return { reached, isWhole: false };
    reached = path.join(reached, entry);
  }
  return { reached, isWhole: true };
}

/**
 * Corrects a path to the letter case on disk, which its real path has. Windows and macOS find a file in any letter
 * case.
 */
function inCaseOf(spelling: string, real: string): string {
  const [folder, name] = [path.dirname(spelling), path.basename(real)];
  if (folder === spelling || comparable(path.basename(spelling)) !== comparable(name)) return spelling;
  const corrected = path.join(inCaseOf(folder, path.dirname(real)), name);
  return corrected === spelling || fileIdentity(corrected) === real ? corrected : spelling;
}

/** The absolute path of the file that `name` means, with links and mapped drives as they were written. */
export function locateFile(name: string, directory = '.'): string | undefined {
  const exact = path.resolve(directory, name.replaceAll('\\', '/'));
  if (isFile(exact)) return inCaseOf(exact, fileIdentity(exact));
  const { reached, isWhole } = followName(name, directory);
  return isWhole && isFile(reached) ? reached : undefined;
}

/** A file that a user named, perhaps in another letter case, whether or not it exists. */
export function namedPath(file: string): string {
  return locateFile(file) ?? path.resolve(file);
}

export function namedFile(file: string): string {
  return fileIdentity(namedPath(file));
}

/**
 * Keeps the user's spelling of each file beside its identity, which is its real path.
 * The identity tells whether two files are one. The spelling is what is shown, and where includes and outputs start from.
 */
export class FileNames {
  private readonly spellings = new Map<string, string>();

  /** Records the spelling of an absolute path, unless the file already has one, and returns its identity. */
  add(spelling: string): string {
    const file = fileIdentity(spelling);
    if (!this.spellings.has(file)) this.spellings.set(file, spelling);
    return file;
  }

  prefer(file: string, spelling: string): void {
    this.spellings.set(file, spelling);
  }

  spellingOf(file: string): string {
    return this.spellings.get(file) ?? file;
  }

  directoryOf(file: string): string {
    return path.dirname(this.spellingOf(file));
  }

  find(name: string, directory: string): string | undefined {
    const found = locateFile(name, directory);
    return found && this.add(found);
  }

  clear(): void {
    this.spellings.clear();
  }
}
