import { findInclude } from '../../core/assembler/directives/includes';
import { LIMITS } from '../../core/text/limits';
import type { Files } from './files';
import { includeNames } from './source-summary';

/** Which files include which, from a quick look at their text. */
export class IncludeGraph {
  /** The candidates that no other includes. */
  readonly tops: ReadonlySet<string>;
  /** For each candidate, itself and all that it may include. */
  private readonly members = new Map<string, Set<string>>();
  private readonly holders = new Map<string, string[]>();
  private readonly names = new Map<string, readonly string[]>();

  /** `includePathsOf` gives one list of include paths for each configuration of a candidate. */
  constructor(
    candidates: Iterable<string>,
    private readonly files: Files,
    includePathsOf: (root: string) => readonly (readonly string[] | undefined)[],
  ) {
    for (const candidate of candidates) {
      const includesAny = this.namesIn(candidate).size > 0;
      const reached = includesAny
        ? includePathsOf(candidate).flatMap((paths) => this.reachedFrom(candidate, paths))
        : [];
      const members = new Set([candidate, ...reached]);
      this.members.set(candidate, members);
      for (const file of members) if (!this.holders.get(file)?.push(candidate)) this.holders.set(file, [candidate]);
    }
    // If files include each other in a cycle, the last one that is left counts as the top.
    const tops = new Set(this.members.keys());
    for (const candidate of tops)
      if (this.holdersOf(candidate).some((other) => other !== candidate && tops.has(other))) tops.delete(candidate);
    this.tops = tops;
  }

  get candidates(): string[] {
    return [...this.members.keys()];
  }

  /** The candidates that are this file, or may include it. */
  holdersOf(file: string): readonly string[] {
    return this.holders.get(file) ?? [];
  }

  membersOf(root: string): ReadonlySet<string> {
    return this.members.get(root) ?? new Set([root]);
  }

  /** Whether the graph still holds once `file` has this text. */
  agreesWith(file: string, text: string): boolean {
    return this.names.get(file)?.join('\n') === includeNames(text).join('\n');
  }

  private reachedFrom(root: string, includePaths: readonly string[] | undefined): string[] {
    const reached = new Set([root]);
    for (const file of reached) {
      for (const name of this.namesIn(file)) {
        const found = findInclude(this.files, name, file, root, includePaths);
        if (found !== undefined) reached.add(found);
      }
    }
    return [...reached];
  }

  private namesIn(file: string): Set<string> {
    if (!this.names.has(file)) this.names.set(file, this.files.summaryOf(file).includes);
    return new Set(this.names.get(file)?.slice(0, LIMITS.includeFiles));
  }
}
