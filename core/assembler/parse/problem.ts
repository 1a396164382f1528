import type { DiagnosticCode } from '../../diagnostics/codes';
import type { Span } from '../../text/source-file';

/** Why a piece of a line has no meaning. Returned, never thrown: broken source is the normal case in an editor. */
export class ParseProblem {
  constructor(
    readonly code: DiagnosticCode,
    readonly span: Span,
    readonly message: string,
  ) {}
}
