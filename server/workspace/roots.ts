import type { Assembly } from '../../core/assembler/assembly';
import type { Files } from './files';
import type { IncludeGraph } from './include-graph';
import type { ProjectFiles } from './project-files';
import { isSourceName } from './scan';
import { isWholeProgram } from './whole-program';

/** Which programs a file belongs to, and which of them is preferred. */
export class Roots {
  constructor(
    readonly graph: IncludeGraph,
    private readonly files: Files,
    private readonly projectFiles: ProjectFiles,
    /** What the user picked, the latest first. */
    private readonly chosen: readonly string[],
    private readonly assemblyOf: (root: string) => Assembly,
  ) {}

  /**
   * The roots that no other file includes, or that st6.json lists. Together they hold every file, and finding them
   * needs no build.
   */
  get outermost(): string[] {
    return this.graph.candidates.filter((candidate) => this.graph.tops.has(candidate) || this.isListed(candidate));
  }

  /** The programs among the candidates that pass the filter. */
  all(filter: (candidate: string) => boolean): string[] {
    return this.graph.candidates.filter((candidate) => filter(candidate) && this.isRoot(candidate));
  }

  /** The roots that may include a file, the preferred one first. */
  of(file: string): string[] {
    const roots = this.graph.holdersOf(file).filter((holder) => this.isRoot(holder));
    if (roots.length < 2) return roots.length > 0 ? roots : [file];
    const preferences: ((root: string) => boolean)[] = [
      ...this.chosen.map((chosen) => (root: string) => root === chosen),
      (root) => this.isListed(root),
      (root) => root === file,
      (root) => !this.wraps(root, roots),
      (root) => this.files.buffers.has(root),
    ];
    return roots.sort((left, right) => {
      const deciding = preferences.find((prefers) => prefers(left) !== prefers(right));
      return deciding ? (deciding(left) ? -1 : 1) : 0;
    });
  }

  /** The roots whose diagnostics are shown for an open file: the preferred one, and any that rank equally. */
  checkedFor(file: string): string[] {
    const roots = this.of(file);
    const [best] = roots;
    if (best === file || this.chosen.includes(best)) return [best];
    const claimOf = (root: string): string =>
      [this.isListed(root), this.wraps(root, roots), this.files.buffers.has(root)].join();
    return roots.filter((root) => claimOf(root) === claimOf(best));
  }

  private isListed(root: string): boolean {
    return this.projectFiles.entriesOf(root).length > 0;
  }

  /** Whether this root includes one of the others, as a file of tests includes the program that it tests. */
  private wraps(root: string, roots: readonly string[]): boolean {
    return roots.some((other) => other !== root && this.graph.membersOf(root).has(other));
  }

  private isRoot(candidate: string): boolean {
    const { graph } = this;
    if (graph.tops.has(candidate) || this.chosen.includes(candidate) || this.isListed(candidate)) return true;
    const spelling = this.files.names.spellingOf(candidate);
    const includers = (): Assembly[] =>
      graph
        .holdersOf(candidate)
        .filter((holder) => graph.tops.has(holder))
        .map(this.assemblyOf);
    return isSourceName(spelling) && isWholeProgram(this.assemblyOf(candidate), spelling, includers);
  }
}
