export type Severity = 'error' | 'warning' | 'info' | 'hint';

/** Every diagnostic code and its usual severity. Users' settings and comments hold these names. */
export const DEFAULT_SEVERITY = {
  // Reading files
  'unreadable-file': 'error',
  'not-source': 'error',
  'foreign-source': 'error',
  'missing-include': 'error',
  'include-cycle': 'error',
  'stock-include': 'info',
  'lost-characters': 'warning',
  'bad-project': 'error',
  limit: 'error',
  // Assembling
  syntax: 'error',
  'unknown-operation': 'error',
  'bad-operands': 'error',
  'bad-string': 'error',
  'unbalanced-block': 'error',
  'ambiguous-label': 'error',
  'undefined-symbol': 'error',
  'duplicate-symbol': 'error',
  'ambiguous-symbol': 'error',
  'circular-symbol': 'error',
  'forward-reference': 'error',
  'unlinked-extern': 'error',
  'value-range': 'error',
  'hex-leading-zero': 'warning',
  'address-as-immediate': 'warning',
  'jump-range': 'error',
  'jump-margin': 'warning',
  'user-error': 'error',
  'user-warning': 'warning',
  'user-message': 'info',
  // Fitting the device
  'unknown-device': 'error',
  'device-note': 'info',
  overlap: 'error',
  'rom-range': 'error',
  'reserved-rom': 'warning',
  'page-crossing': 'warning',
  'window-crossing': 'warning',
  'missing-address': 'warning',
  // Analysis
  'stack-depth': 'warning',
  'write-only': 'warning',
  'read-only': 'warning',
  'port-rmw': 'warning',
  'missing-reti': 'warning',
  'missing-vector': 'warning',
  'unknown-page': 'info',
  unreachable: 'hint',
  'unused-symbol': 'hint',
  // Comments that start with @
  'bad-annotation': 'warning',
} as const satisfies Record<string, Severity>;

export type DiagnosticCode = keyof typeof DEFAULT_SEVERITY;
