import type { SourceMap } from '../assembler/source-map';
import { MAX_ROM_SIZE, programAddress } from '../isa/memory-map';

export interface LineCoverage {
  /** Counts from 1. */
  readonly line: number;
  readonly count: number;
  /** Set for a conditional branch. */
  readonly branch?: { readonly taken: number; readonly notTaken: number };
}

export interface FileCoverage {
  readonly file: string;
  readonly lines: readonly LineCoverage[];
}

/** Counts how often each instruction runs, and each branch is taken. */
export class CoverageCounter {
  private readonly runs = new Float64Array(MAX_ROM_SIZE);
  private readonly taken = new Float64Array(MAX_ROM_SIZE);

  constructor(private readonly map: SourceMap) {}

  /** `taken` is how many of those runs went elsewhere than to the next instruction. */
  add(address: number, runs: number, taken: number): void {
    this.runs[address] += runs;
    this.taken[address] += taken;
  }

  /**
   * The coverage of each file. A line in a macro sums all its expansions, and a macro call has the count of its first
   * instruction.
   */
  files(): FileCoverage[] {
    return mergeCoverage(
      this.map.assembly.statements.flatMap((statement) => {
        const first = this.map.expansionOf(statement).find(({ kind }) => kind === 'instruction');
        if (!first) return [];
        const { file, line, form, address, size, target } = statement;
        const [count, taken] = [this.runs[first.address], this.taken[first.address]];
        const branches = form?.flow === 'branch' && target !== programAddress(address) + size;
        return [
          {
            file,
            lines: [{ line: line + 1, count, branch: branches ? { taken, notTaken: count - taken } : undefined }],
          },
        ];
      }),
    );
  }
}

/** Adds up the counts of each line. Programs may share files. */
export function mergeCoverage(all: readonly FileCoverage[]): FileCoverage[] {
  const files = new Map<string, Map<number, LineCoverage>>();
  for (const { file, lines } of all) {
    const merged = files.get(file) ?? new Map<number, LineCoverage>();
    for (const { line, count, branch } of lines) {
      const earlier = merged.get(line);
      const sum = branch && {
        taken: branch.taken + (earlier?.branch?.taken ?? 0),
        notTaken: branch.notTaken + (earlier?.branch?.notTaken ?? 0),
      };
      merged.set(line, { line, count: count + (earlier?.count ?? 0), branch: sum ?? earlier?.branch });
    }
    files.set(file, merged);
  }
  return [...files].map(([file, lines]) => ({
    file,
    lines: [...lines.values()].sort((left, right) => left.line - right.line),
  }));
}
