import type { Span } from '../text/source-file';
import { type Diagnostic, relatedPlaces } from './diagnostic';

/** `file:line:column: severity: message [code]`, then an indented line for each related place. */
export function formatDiagnostic(
  diagnostic: Diagnostic,
  showPath: (path: string) => string,
  place = ({ file, line, start }: Span): string => `${showPath(file)}:${line + 1}:${start + 1}`,
): string {
  const { span, severity, message, code } = diagnostic;
  const related = relatedPlaces(diagnostic).map((other) => `  ${place(other.span)}: ${other.message}`);
  return [`${place(span)}: ${severity}: ${message} [${code}]`, ...related].join('\n');
}
