import { LIMITS } from '../text/limits';
import { tiedNames } from '../text/nearest';
import type { Span } from '../text/source-file';
import { DEFAULT_SEVERITY, type DiagnosticCode } from './codes';
import type { Diagnostic, ExpansionSite } from './diagnostic';
import type { Severity } from './codes';

export type Details = Partial<Pick<Diagnostic, 'severity' | 'through' | 'related' | 'suggestions'>>;

/** The line that a diagnostic belongs to. */
export interface DiagnosticLine {
  readonly index: number;
  readonly origin: ExpansionSite | undefined;
}

/**
 * Each search for a similar name reads all names, so without a limit a file full of mistakes would take quadratic time.
 */
const MOST_NAME_SEARCHES = 20;
const MOST_LIKELY_NAMES = 6;

/** Collects diagnostics, and gives them back in the order of their lines. */
export class Reporter {
  private readonly entries: { order: number; diagnostic: Diagnostic }[] = [];
  private readonly counts: Record<Severity, number> = { error: 0, warning: 0, info: 0, hint: 0 };
  private readonly nearest = new Map<string, readonly string[]>();

  add(
    code: DiagnosticCode,
    subject: DiagnosticLine | undefined,
    at: Span,
    message: string,
    details: Details = {},
  ): void {
    const severity = details.severity ?? DEFAULT_SEVERITY[code];
    const count = ++this.counts[severity];
    const most = LIMITS.diagnosticsPerSeverity;
    if (count > most + 1) return;
    const span = { file: at.file, line: at.line, start: at.start, end: at.end };
    const diagnostic: Diagnostic = { ...details, code, severity, message, span, origin: subject?.origin };
    if (count <= most) this.entries.push({ order: subject?.index ?? -1, diagnostic });
    else if (severity !== 'hint') {
      const notice = `Only the first ${most} diagnostics of severity '${severity}' are shown.`;
      this.entries.push({
        order: Number.MAX_SAFE_INTEGER,
        diagnostic: { code: 'limit', severity: 'info', message: notice, span },
      });
    }
  }

  /** The names that `typed` may be a misspelling of. `kind` tells lists of candidates apart. */
  likelyNames(kind: string, typed: string, candidates: () => Iterable<string>): readonly string[] {
    const key = `${kind} ${typed}`;
    if (!this.nearest.has(key) && this.nearest.size < MOST_NAME_SEARCHES)
      this.nearest.set(key, tiedNames(typed, candidates()).slice(0, MOST_LIKELY_NAMES));
    return this.nearest.get(key) ?? [];
  }

  sorted(): Diagnostic[] {
    return this.entries.toSorted((left, right) => left.order - right.order).map(({ diagnostic }) => diagnostic);
  }
}
