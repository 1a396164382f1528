// All that the rest of the product may use of the analysis.
export { Analysis } from './analysis';
export { FINE, finish, type Steps } from './budget';
export { callGraph, type Transfer } from './call-graph';
export { cellName, namesOf } from './cell-names';
export { checkBeforeRun, checkProgram, deepDiagnostics, quickDiagnostics } from './check';
export {
  addressOfLevel,
  cyclesTime,
  describeCycles,
  describeLevel,
  describeValues,
  describeWatchdog,
} from './describe';
export { runAnalysis } from './findings';
export { type Code, instructionOf } from './graph/code';
export { Survey } from './graph/survey';
export { startOf } from './graph/vectors';
export { labelIn, variableIn } from './operands';
export * from './query';
export { type Routine, routinesOf } from './routines';
export { crossingReads } from './rules/window-crossing';
export { cyclesOf, describeCount, type Unbounded } from './timing';
export { type BankUse, bankUses, usualBank } from './usage/bank-uses';
export { type Clobber, clobbersOf } from './usage/clobbers';
export { enabledSources } from './usage/enabling';
export { anchorStatement } from './usage/table-reads';
