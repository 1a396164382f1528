import type { CodeLens } from 'vscode-languageserver/node';
import { describeCycles, describeWatchdog, type Doubt, type Routine } from '../../core/analysis';
import { statementSpan } from '../../core/assembler/source-map';
import { interruptName } from '../../core/devices/names';
import { escapeMarkdown, paragraphs } from '../../core/reference/markdown';
import { plural } from '../../core/text/numbers';
import { placeOf, type Span } from '../../core/text/source-file';
import type { Project } from '../workspace/project';
import { type Feature, rangeOf, analysedViewOf, type View } from './feature';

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
function programFigures(
  project: Project,
  nameLine: (address: number | undefined) => string | undefined,
  escape: (text: string) => string,
): string[] {
  const { findings, clock } = project.analysis;
  const { stack, gaps, watchdog, layout } = findings;
  const because = (doubt: Doubt | undefined): string => {
    const place = nameLine(doubt?.address);
    return doubt ? ` (${place ? `${place}: ` : ''}${escape(doubt.text)})` : '';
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

/**
 * For the reset routine: advice on a missing proof, and the assumptions behind the figures. Each is one line of plain
 * text.
 */
function proofNotes(project: Project, { address }: Routine): { advice: string | undefined; assumptions: string[] } {
  const { watchdog, gaps, assumptions } = project.analysis.findings;
  const file = routineSpan(project, address)?.file;
  return {
    advice: (watchdog.doubt ?? gaps.at(0))?.advice,
    assumptions: assumptions.map(({ text, address: place }) =>
      [lineName(project, file, place), text].filter(Boolean).join(': '),
    ),
  };
}

export function proofHelp(project: Project, reset: Routine): string {
  const { advice, assumptions } = proofNotes(project, reset);
  const list = assumptions.map((text) => `- ${escapeMarkdown(text)}`).join('\n');
  return paragraphs(advice && escapeMarkdown(advice), list && `**Assumes**\n${list}`);
}

function tooltipOf(project: Project, routine: Routine): string | undefined {
  const { advice, assumptions } = proofNotes(project, routine);
  const lines = [
    ...(advice ? [advice] : []),
    ...(assumptions.length > 0 ? ['Assumes:', ...assumptions.map((text) => `• ${text}`)] : []),
  ];
  return lines.join('\n') || undefined;
}

/** The text of a routine's lens. `escape` is applied to file names and other text that comes from the user. */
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
  const pieces = [role, plural(bytes, 'byte')];
  if (!figures) pieces.push('stack and time unknown');
  else {
    const { cycles, depth, isComplete } = figures;
    pieces.push(
      ...(kind === 'reset'
        ? programFigures(project, nameLine, escape)
        : [`stack ${isComplete ? '' : 'at least '}${levels(depth)}`]),
    );
    if (kind !== 'reset') pieces.push(describeCycles(cycles, clock, nameLine));
  }
  return pieces.filter(Boolean).join(' · ');
}

export function lensesOf({ project, file }: View): CodeLens[] {
  return (project.settings.codeLens ? project.analysis.routines : []).flatMap((routine) => {
    const span = routineSpan(project, routine.address);
    if (span?.file !== file) return [];
    const tooltip = routine.kind === 'reset' ? tooltipOf(project, routine) : undefined;
    return { range: rangeOf(span), command: { title: describeRoutine(project, routine), command: '', tooltip } };
  });
}

export const codeLens: Feature = ({ connection, workspace }) => {
  connection.onCodeLens(async ({ textDocument }) => lensesOf(await analysedViewOf(workspace, textDocument)));
  return { codeLensProvider: {} };
};
