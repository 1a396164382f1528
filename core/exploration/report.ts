// The JSON of `st6 explore`. The editor reads it too.
import type { FileCoverage } from '../testing/coverage';

/** Lines and columns count from 1. */
export interface SourcePlace {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface ReportedFinding {
  readonly code: string;
  /** What went wrong, and then `inputs`. */
  readonly message: string;
  readonly file: string;
  /** Null for an image. */
  readonly line: number | null;
  readonly column: number | null;
  /** For an image whose listing was saved. */
  readonly listing?: SourcePlace;
  /** Physical. */
  readonly address: number;
  /** When it happens. */
  readonly seconds: number;
  /** How to get there, as a sentence. */
  readonly inputs: string;
  /** The path of the file that replays it. */
  readonly stimulus: string;
}

export interface ExplorationReport {
  readonly seed: number;
  readonly seconds: number;
  readonly coverage: { readonly instructions: number; readonly reached: number };
  readonly findings: readonly ReportedFinding[];
}

/** With `--events`, each is a line of standard output. */
export type ExplorationEvent =
  | {
      readonly event: 'progress';
      readonly share: number;
      readonly seconds: number;
      readonly coverage: ExplorationReport['coverage'];
    }
  | { readonly event: 'finding'; readonly finding: ReportedFinding }
  | {
      readonly event: 'end';
      readonly report: ExplorationReport;
      readonly summary: string;
      readonly files: readonly FileCoverage[];
    };
