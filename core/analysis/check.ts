import { isRefused } from '../assembler/assembly';
import { type Diagnostic, hasErrors } from '../diagnostics/diagnostic';
import { Reporter } from '../diagnostics/reporter';
import type { Analysis } from './analysis';
import { finish, type Steps } from './budget';
import { accessRights, pointerRights } from './rules/access-rights';
import { constantAsAddress } from './rules/constant-as-address';
import { endlessLoop } from './rules/endless-loop';
import { flagNotCleared } from './rules/flag-not-cleared';
import { handlerClobber } from './rules/handler-clobber';
import { loopClaims, rateClaims } from './rules/loop-claims';
import { lostFlag } from './rules/lost-flag';
import { handlerWithoutEnd, handlerWithoutReti, resetWithoutReti } from './rules/missing-reti';
import { missingVectors } from './rules/missing-vector';
import { notAnalysed } from './rules/not-analysed';
import { selectedPages } from './rules/pages';
import { portReadModifyWrite } from './rules/port-rmw';
import type { Rule } from './rules/rule';
import { runsIntoData } from './rules/runs-into-data';
import { sharedAddress } from './rules/shared-address';
import { stackDepth, stackUnderflow } from './rules/stack-depth';
import { timerCountsPin } from './rules/timer-counts-pin';
import { unreachableCode, unusedSymbols } from './rules/unused';
import { unwrittenRead } from './rules/unwritten-read';
import { watchdogTimeout } from './rules/watchdog-timeout';
import { windowCrossing } from './rules/window-crossing';
import { wrongBank } from './rules/wrong-bank';
import { wrongWindow } from './rules/wrong-window';

/** The coarse pass runs these. They need few values, though it may find them on a path that no run takes. */
const ROBUST_RULES: readonly Rule[] = [
  stackDepth,
  timerCountsPin,
  handlerClobber,
  flagNotCleared,
  lostFlag,
  loopClaims,
  rateClaims,
  wrongWindow,
  portReadModifyWrite,
  resetWithoutReti,
  handlerWithoutReti,
  handlerWithoutEnd,
  missingVectors,
];

/** These would cry wolf on paths that no run takes, or say nothing. */
const PRECISE_RULES: readonly Rule[] = [
  stackUnderflow,
  pointerRights,
  watchdogTimeout,
  sharedAddress,
  endlessLoop,
  constantAsAddress,
  windowCrossing,
  wrongBank,
  runsIntoData,
  unwrittenRead,
  selectedPages,
  notAnalysed,
  unreachableCode,
  unusedSymbols,
];

/** An `@allow` counts on the diagnostic's line, and on the macro calls that lead to it. */
function isAllowed({ annotations }: Analysis, { code, severity, span, origin }: Diagnostic): boolean {
  if (severity === 'error') return false;
  for (let link = origin; link?.kind === 'macro'; link = link.parent)
    if (annotations.isAllowed(code, link.at)) return true;
  return annotations.isAllowed(code, span);
}

/** The diagnostics that need one line at a time: the assembler's, the annotations', and those of access rights. */
export function quickDiagnostics(analysis: Analysis): Diagnostic[] {
  const { assembly, annotations } = analysis;
  if (isRefused(assembly)) return [...assembly.diagnostics];
  const report = new Reporter();
  accessRights(analysis, report);
  return [...assembly.diagnostics, ...annotations.diagnostics, ...report.sorted()].filter(
    (diagnostic) => !isAllowed(analysis, diagnostic),
  );
}

/** Those that need the whole program. An error anywhere could make them cry wolf, so then there are none. */
export function* deepDiagnostics(analysis: Analysis): Steps<Diagnostic[]> {
  if (hasErrors(analysis.assembly.diagnostics)) return [];
  yield* analysis.findingSteps();
  const report = new Reporter();
  for (const rule of analysis.isCoarse ? ROBUST_RULES : [...ROBUST_RULES, ...PRECISE_RULES]) {
    yield;
    rule(analysis, report);
  }
  return report.sorted().filter((diagnostic) => !isAllowed(analysis, diagnostic));
}

/** A run waits for the fine pass only to confirm what the coarse pass has found. */
export function checkBeforeRun(analysis: Analysis): Diagnostic[] {
  const { coarse } = analysis;
  const isClear = coarse !== analysis && finish(deepDiagnostics(coarse)).length === 0;
  return isClear ? quickDiagnostics(analysis) : checkProgram(analysis);
}

export function checkProgram(analysis: Analysis): Diagnostic[] {
  return [...quickDiagnostics(analysis), ...finish(deepDiagnostics(analysis))];
}
