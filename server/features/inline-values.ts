import type { InlineValueEvaluatableExpression } from 'vscode-languageserver/node';
import { variableIn } from '../../core/analysis';
import type { Statement } from '../../core/assembler/assembly';
import { shapeOf } from '../../core/assembler/parse/match-form';
import { soleToken, spanBetween, tokensText } from '../../core/assembler/parse/syntax';
import { statementSpan } from '../../core/assembler/source-map';
import { builtInName } from '../../core/expressions/scope';
import { typedLine } from '../../core/expressions/typed-operands';
import { programAddress } from '../../core/isa/memory-map';
import { type Feature, rangeOf, type View, viewOf } from './feature';

/**
 * Only this many lines above the stop get values, since the present values say little about lines that ran long ago.
 */
const LINES_BEFORE = 6;

/** The expression for the data of an operand. A macro's parameter has a meaning only while that macro runs. */
function dataExpression(
  { project }: View,
  statement: Statement,
  index: number,
  isRunning: boolean,
): string | undefined {
  const operand = statement.syntax.operands[index];
  const typed = typedLine(statement.text).operands.at(index) ?? [];
  const [shape, kind] = [shapeOf(operand), statement.form?.operands[index]];
  if (kind !== 'rr' && kind !== shape) return undefined;
  if (tokensText(typed) !== tokensText(operand.tokens))
    return isRunning && typed.length === 1 ? typed[0].text : undefined;
  if (shape.startsWith('(')) return `[${shape[1]}]`;
  if (soleToken(operand)?.kind === 'word') return typed[0].text;
  const variable = variableIn(project.assembly, operand);
  return variable && /^[\w$]+[+-]\d\w*$/.test(tokensText(typed)) ? `[&${tokensText(typed)}]` : undefined;
}

function isConditionalBranch({ form, target, address, size }: Statement): boolean {
  return form?.flow === 'branch' && (form.mode !== 'relative' || target !== programAddress(address) + size);
}

/**
 * The data that the instructions up to the stopped line use, each shown on the last line that names it, and whether
 * a branch on that line will be taken.
 */
export function inlineValuesAt(view: View, stoppedLine: number): InlineValueEvaluatableExpression[] {
  const { project, file } = view;
  const values = new Map<string, InlineValueEvaluatableExpression>();
  const entries = new Set(project.routines.map(({ address }) => address));
  const instructionOn = (line: number): Statement | undefined =>
    project.analysis.map.statementsOnLine(file, line).find(({ kind }) => kind === 'instruction');
  const stopped = instructionOn(stoppedLine);
  if (stopped && isConditionalBranch(stopped)) {
    const expression = builtInName(project.assembly, 'branch');
    values.set(expression, { range: rangeOf(statementSpan(stopped)), expression });
  }
  for (let line = stoppedLine; line >= Math.max(0, stoppedLine - LINES_BEFORE); line--) {
    const statement = instructionOn(line);
    if (!statement) continue;
    typedLine(statement.text)
      .operands.slice(0, statement.syntax.operands.length)
      .forEach((tokens, index) => {
        const expression = dataExpression(view, statement, index, statement.origin === stopped?.origin);
        if (!expression || values.has(expression)) return;
        values.set(expression, {
          range: rangeOf({ ...spanBetween(tokens[0], tokens[tokens.length - 1]), line }),
          expression,
        });
      });
    if (entries.has(statement.address)) break;
  }
  return [...values.values()];
}

export const inlineValues: Feature = ({ connection, workspace }) => {
  connection.languages.inlineValue.on(({ textDocument, context }) =>
    inlineValuesAt(viewOf(workspace, textDocument), context.stoppedLocation.start.line),
  );
  return { inlineValueProvider: true };
};
