import type { Reporter } from '../../diagnostics/reporter';
import type { Analysis } from '../analysis';

export type Rule = (analysis: Analysis, report: Reporter) => void;
