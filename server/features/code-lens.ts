import type { CodeLens } from 'vscode-languageserver/node';
import { describeCycles, describeWatchdog } from '../../core/analysis/describe';
import type { Doubt } from '../../core/analysis/results/doubts';
import type { Routine } from '../../core/analysis/routines';
import { statementSpan } from '../../core/assembler/source-map';
import { interruptName } from '../../core/devices/names';
import { plural } from '../../core/text/numbers';
import { placeOf, type Span } from '../../core/text/source-file';
import type { Project } from '../workspace/project';
import { type Feature, rangeOf, studiedViewOf, type View } from './feature';

/** The routine's label, or else its first instruction. */
export function routineSpan({ analysis: { map } }: Project, address: number): Span | undefined {
  const statement = map.statementAt(address);
  return map.labelAt(address)?.definition ?? (statement && statementSpan(statement));
}

/** `line 12`, or `lcd.inc:12` for another file than `file`. */
export function lineName(
  { analysis }: Project,
  file: string | undefined,
  address: number | undefined,
): string | undefined {
  const statement = address === undefined ? undefined : analysis.map.statementAt(address);
  return statement && (statement.file === file ? `line ${statement.line + 1}` : placeOf(statement));
}

const levels = (count: number): string => (Number.isFinite(count) ? String(count) : 'unbounded');

/** The stack and the watchdog of the whole program. */
function programFigures(project: Project, nameLine: (address: number | undefined) => string | undefined): string[] {
  const { findings, clock } = project.analysis;
  const { stack, gaps, watchdog, layout } = findings;
  const because = (doubt: Doubt | undefined): string => {
    const place = nameLine(doubt?.address);
    return doubt ? ` (${place ? `${place}: ` : ''}${doubt.text})` : '';
  };
  const depth = `${levels(stack.depth)} of ${layout.device.core.stackLevels}`;
  return [
    gaps.length === 0 ? `stack ${depth} at worst` : `stack at least ${depth}, not proved${because(gaps[0])}`,
    ...(watchdog.verdict === 'unused'
      ? []
      : [
          `watchdog ${describeWatchdog(watchdog, clock)}${watchdog.doubt === gaps.at(0) ? '' : because(watchdog.doubt)}`,
        ]),
  ];
}

/** `escape` is for the names of files. */
export function describeRoutine(project: Project, routine: Routine, escape = (text: string): string => text): string {
  const { findings, clock } = project.analysis;
  const { kind, interrupt, bytes, address } = routine;
  const file = routineSpan(project, address)?.file;
  const nameLine = (place: number | undefined): string | undefined => {
    const name = lineName(project, file, place);
    return name && escape(name);
  };
  const role =
    kind === 'reset' ? kind : interrupt === undefined ? undefined : interruptName(findings.layout.device, interrupt);
  const figures = findings.figuresOf(routine);
  const parts = [role, plural(bytes, 'byte')];
  if (!figures) parts.push('stack and time not proved: the program is too intricate to follow');
  else {
    const { cycles, depth, isComplete } = figures;
    parts.push(
      ...(kind === 'reset'
        ? programFigures(project, nameLine)
        : [`stack ${isComplete ? '' : 'at least '}${levels(depth)}`]),
    );
    if (kind !== 'reset') parts.push(describeCycles(cycles, clock, nameLine));
  }
  return parts.filter(Boolean).join(' · ');
}

export function lensesOf({ project, file }: View): CodeLens[] {
  return (project.settings.codeLens ? project.analysis.routines : []).flatMap((routine) => {
    const span = routineSpan(project, routine.address);
    return span?.file === file
      ? [{ range: rangeOf(span), command: { title: describeRoutine(project, routine), command: '' } }]
      : [];
  });
}

export const codeLens: Feature = ({ connection, workspace }) => {
  connection.onCodeLens(async ({ textDocument }) => lensesOf(await studiedViewOf(workspace, textDocument)));
  return { codeLensProvider: {} };
};
