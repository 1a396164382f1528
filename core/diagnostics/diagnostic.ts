import type { Span } from '../text/source-file';
import type { DiagnosticCode, Severity } from './codes';

/** One link in the chain of includes and macro calls that led to a line, innermost first. */
export interface ExpansionSite {
  readonly kind: 'include' | 'macro';
  /** The macro's name, or the included file's path. */
  readonly name: string;
  /** The macro's name in the call, or the string in the `.input`. */
  readonly at: Span;
  readonly parent: ExpansionSite | undefined;
}

export interface RelatedPlace {
  readonly span: Span;
  readonly message: string;
}

/** A repair that replaces one piece of text. */
export interface Suggestion {
  readonly title: string;
  readonly span: Span;
  readonly text: string;
}

export interface Diagnostic {
  readonly code: DiagnosticCode;
  readonly severity: Severity;
  readonly message: string;
  readonly span: Span;
  /** The last line, for a diagnostic that covers several lines. */
  readonly through?: Span;
  readonly origin?: ExpansionSite;
  readonly related?: readonly RelatedPlace[];
  readonly suggestions?: readonly Suggestion[];
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** The diagnostic's own related places, then its chain of macro calls and includes. */
export function relatedPlaces(diagnostic: Diagnostic): RelatedPlace[] {
  const places = [...(diagnostic.related ?? [])];
  for (let origin = diagnostic.origin; origin; origin = origin.parent) {
    const message = origin.kind === 'macro' ? `in macro '${origin.name}', called here` : 'included from here';
    // A macro that calls itself would repeat one place many times.
    if (places.at(-1)?.span !== origin.at) places.push({ span: origin.at, message });
  }
  return places;
}
