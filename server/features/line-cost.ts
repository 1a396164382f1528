import type { Statement } from '../../core/assembler/assembly';
import type { View } from './feature';

/** The instructions and data that a line stands for. Nothing for a line of a macro, whose expansions differ. */
export function codeOnLine({ project, file }: View, line: number): Statement[] {
  const { map } = project.analysis;
  const statements = map.statementsOnLine(file, line);
  return statements.length === 1
    ? map.expansionOf(statements[0]).filter(({ kind }) => kind === 'instruction' || kind === 'data')
    : [];
}

export function cyclesOf(code: readonly Statement[]): number {
  return code.reduce((sum, { form }) => sum + (form?.cycles ?? 0), 0);
}

export function sizeOf(code: readonly Statement[]): number {
  return code.reduce((sum, { size }) => sum + size, 0);
}
