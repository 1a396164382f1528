import { statementSpan } from '../../assembler/source-map';
import type { DiagnosticCode } from '../../diagnostics/codes';
import type { RelatedPlace } from '../../diagnostics/diagnostic';
import type { Details, Reporter } from '../../diagnostics/reporter';
import type { Analysis } from '../analysis';

export type Rule = (analysis: Analysis, report: Reporter) => void;

/** The line of the instruction or data at a physical address, as the other end of a story. */
export function placeAt({ map }: Analysis, address: number | undefined, message: string): RelatedPlace[] {
  const statement = address === undefined ? undefined : map.statementAt(address);
  return statement ? [{ span: statementSpan(statement), message }] : [];
}

/** Gives a function that warns at an instruction, once for each, since one is found in several contexts. */
export function warner(
  { map }: Analysis,
  report: Reporter,
  code: DiagnosticCode,
): (address: number, message: string, details?: Details) => void {
  const reported = new Set<number>();
  return (address, message, details) => {
    const statement = reported.has(address) ? undefined : map.statementAt(address);
    reported.add(address);
    if (statement) report.add(code, statement, statementSpan(statement), message, details);
  };
}
