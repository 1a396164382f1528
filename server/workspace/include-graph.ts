import { findInclude } from '../../core/assembler/directives/includes';
import { LIMITS } from '../../core/text/limits';
import type { FileReader } from '../../core/text/source-file';

/** The names on a text's `.input` lines, whether or not they would be assembled. */
export function includeNames(text: string): string[] {
  if (!/\.input/i.test(text)) return [];
  return Array.from(
    text.matchAll(/^[^;"\r\n]{0,200}?\.input\s*(?:"([^"\r\n]*)"|([^\s;"]+))/gim),
    (match) => match[1] ?? match[2],
  );
}

/** Which files include which, from a quick look at their text. */
export class IncludeGraph {
  /** For each root, itself and all that it may include. */
  private readonly members = new Map<string, Set<string>>();
  private readonly names = new Map<string, readonly string[]>();

  constructor(
    candidates: Iterable<string>,
    private readonly reader: FileReader,
    includePathsOf: (root: string) => readonly string[] | undefined,
  ) {
    for (const candidate of candidates)
      this.members.set(candidate, this.reachedFrom(candidate, includePathsOf(candidate)));
    // In a circle of includes, the last one left is the root.
    const includers = [...this.members].filter(([, files]) => files.size > 1);
    for (const candidate of [...this.members.keys()]) {
      if (includers.some(([other, files]) => other !== candidate && this.members.has(other) && files.has(candidate)))
        this.members.delete(candidate);
    }
  }

  get roots(): string[] {
    return [...this.members.keys()];
  }

  rootsOf(file: string): string[] {
    const roots = this.roots.filter((root) => this.members.get(root)?.has(file));
    return roots.length > 0 ? roots : [file];
  }

  membersOf(root: string): Iterable<string> {
    return this.members.get(root) ?? [root];
  }

  /** Whether the graph still holds once `file` has this text. */
  agreesWith(file: string, text: string): boolean {
    return this.names.get(file)?.join('\n') === includeNames(text).join('\n');
  }

  private reachedFrom(root: string, includePaths: readonly string[] | undefined): Set<string> {
    const files = new Set([root]);
    for (const file of files) {
      for (const name of this.namesIn(file)) {
        const found = findInclude(this.reader, name, file, root, includePaths);
        if (found !== undefined) files.add(found);
      }
    }
    return files;
  }

  private namesIn(file: string): Set<string> {
    if (!this.names.has(file)) {
      const source = this.reader.read(file);
      this.names.set(file, 'text' in source ? includeNames(source.text) : []);
    }
    return new Set(this.names.get(file)?.slice(0, LIMITS.includeFiles));
  }
}
