import type { Diagnostic } from './diagnostic';
import type { Severity } from './codes';

/** The user's choice of severity for each code. */
export type SeverityOverrides = Readonly<Record<string, Severity | 'off' | undefined>>;

export function applyOverrides(diagnostics: readonly Diagnostic[], overrides: SeverityOverrides): Diagnostic[] {
  return diagnostics.flatMap((diagnostic) => {
    const severity = overrides[diagnostic.code] ?? diagnostic.severity;
    return severity === 'off' ? [] : [{ ...diagnostic, severity }];
  });
}
