import type { Statement } from '../assembler/assembly';
import { inCaseOf } from '../assembler/symbols/unknown-names';
import { indentTo, lineEndOf } from '../text/source-file';
import type { Rebuildable } from './far-branches';
import type { TextEdit } from './text-edit';

function lineEndIn({ assembly }: Rebuildable, { file }: Statement): string {
  return lineEndOf(assembly.files.get(file)?.text ?? '');
}

/**
 * Inserts whole lines above a statement and its label. A line that starts with a blank is indented like the statement's
 * operation.
 */
export function linesAbove(program: Rebuildable, statement: Statement, lines: readonly string[]): TextEdit {
  const { file, line, text, syntax } = statement;
  const indent = indentTo(text, syntax.operation?.start ?? 0);
  const added = lines.map((one) => one.replace(/^ /, indent) + lineEndIn(program, statement));
  return { span: { file, line, start: 0, end: 0 }, text: added.join('') };
}

/** Inserts instructions between a statement's label and its operation, so that jumps to the label run them too. */
export function instructionsBefore(
  program: Rebuildable,
  statement: Statement,
  instructions: readonly string[],
): TextEdit {
  const { file, line, text, syntax } = statement;
  const start = syntax.operation?.start ?? 0;
  const added = instructions.map((one) => one + lineEndIn(program, statement) + indentTo(text, start));
  return { span: { file, line, start, end: start }, text: added.join('') };
}

/** Code in the letter case of a statement. */
export function spelledAs({ syntax: { operation } }: Statement, code: string): string {
  return operation ? inCaseOf(operation, code) : code;
}
