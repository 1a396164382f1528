import type { InlineValueEvaluatableExpression } from 'vscode-languageserver/node';
import { shapeOf } from '../../core/assembler/parse/match-form';
import { type Feature, rangeOf, type View, viewOf } from './feature';

/** Values are those of now, so they say little about lines that ran long ago. */
const LINES_BEFORE = 6;

/** The data that the instructions up to the stopped line use, each shown on the last line that names it. */
export function inlineValuesAt({ project, file }: View, stoppedLine: number): InlineValueEvaluatableExpression[] {
  const values = new Map<string, InlineValueEvaluatableExpression>();
  const entries = new Set(project.routines.map(({ address }) => address));
  for (let line = stoppedLine; line >= Math.max(0, stoppedLine - LINES_BEFORE); line--) {
    const statement = project.analysis.map.statementsOnLine(file, line).find(({ form }) => form);
    statement?.syntax.operands.forEach((operand, index) => {
      const [shape, kind] = [shapeOf(operand), statement.form?.operands[index] ?? ''];
      const isData = kind === 'rr' ? operand.tokens.length === 1 && operand.tokens[0].kind === 'word' : kind === shape;
      const expression = shape.startsWith('(') ? `[${shape[1]}]` : operand.tokens[0]?.text;
      if (isData && operand.line === line && operand.file === file && !values.has(expression))
        values.set(expression, { range: rangeOf(operand), expression });
    });
    if (statement && entries.has(statement.address)) break;
  }
  return [...values.values()];
}

export const inlineValues: Feature = ({ connection, workspace }) => {
  connection.languages.inlineValue.on(({ textDocument, context }) =>
    inlineValuesAt(viewOf(workspace, textDocument), context.stoppedLocation.start.line),
  );
  return { inlineValueProvider: true };
};
