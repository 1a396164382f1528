import type { CodeLens } from 'vscode-languageserver/node';
import { describeCycles, type Routine } from '../../core/analysis/routines';
import { stackCaveat } from '../../core/analysis/stack-usage';
import { statementSpan } from '../../core/assembler/source-map';
import { interruptName } from '../../core/devices/names';
import { plural } from '../../core/text/numbers';
import type { Span } from '../../core/text/source-file';
import type { Project } from '../workspace/project';
import { type Feature, rangeOf, type View, viewOf } from './feature';

/** The routine's label, or else its first instruction. */
export function routineSpan({ analysis: { map } }: Project, address: number): Span | undefined {
  const statement = map.statementAt(address);
  return map.labelAt(address)?.definition ?? (statement && statementSpan(statement));
}

export function describeRoutine(
  { assembly: { device }, analysis, settings }: Project,
  { kind, interrupt, bytes, depth, cycles }: Routine,
): string {
  const levels = (count: number): string => (Number.isFinite(count) ? String(count) : 'unbounded');
  const role = kind === 'reset' ? kind : interrupt === undefined ? undefined : interruptName(device, interrupt);
  const ofProgram = (): string => {
    const caveat = stackCaveat(analysis.reentry !== undefined, analysis.guessesPage);
    return `${levels(analysis.stack.depth)} of ${device.core.stackLevels}${caveat ? `, ${caveat}` : ' at worst'}`;
  };
  const stack = `stack ${kind === 'reset' ? ofProgram() : levels(depth)}`;
  return [role, plural(bytes, 'byte'), stack, describeCycles(cycles, settings.clock)].filter(Boolean).join(' · ');
}

export function lensesOf({ project, file }: View): CodeLens[] {
  return (project.settings.codeLens ? project.routines : []).flatMap((routine) => {
    const span = routineSpan(project, routine.address);
    return span?.file === file
      ? [{ range: rangeOf(span), command: { title: describeRoutine(project, routine), command: '' } }]
      : [];
  });
}

export const codeLens: Feature = ({ connection, workspace }) => {
  connection.onCodeLens(({ textDocument }) => lensesOf(viewOf(workspace, textDocument)));
  return { codeLensProvider: {} };
};
