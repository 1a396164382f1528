import type { Position } from 'vscode-languageserver/node';
import { fitsOperand, shapeOf } from '../../core/assembler/parse/match-form';
import { lexLine } from '../../core/assembler/parse/lexer';
import { splitOperands } from '../../core/assembler/parse/parse-line';
import { isPunctuation, type Operand, type Token } from '../../core/assembler/parse/syntax';
import type { Form } from '../../core/isa/form';
import { FORMS_BY_MNEMONIC, isMnemonic } from '../../core/isa/table';
import type { View } from './feature';

/** Where the cursor is in a line that is still being typed. */
export interface Cursor {
  readonly field: 'label' | 'operation' | 'operand' | 'comment';
  /** The line up to the cursor. */
  readonly before: string;
  readonly operation: Token | undefined;
  /** All of the line's operands, those after the cursor too. */
  readonly operands: readonly Operand[];
  readonly operandIndex: number;
}

export function cursorAt(view: View, position: Position): Cursor {
  const text = view.lineText(position.line);
  const character = Math.min(position.character, text.length);
  const before = text.slice(0, character);
  const { tokens, commentStart, startsInColumnOne } = lexLine(text);
  const [first, second] = [tokens.at(0), tokens.at(1)];
  const outside = (field: Cursor['field']): Cursor => ({
    field,
    before,
    operation: undefined,
    operands: [],
    operandIndex: 0,
  });
  if (commentStart >= 0 && character > commentStart) return outside('comment');

  // While a line is unfinished, a word in column 1 is a label unless operands clearly follow it.
  const unindented =
    !!first &&
    isMnemonic(first.lower) &&
    !!second &&
    second.kind !== 'directive' &&
    !isMnemonic(second.lower) &&
    isPunctuation(tokens.at(2), ',');
  const operationAt = isPunctuation(second, ':')
    ? 2
    : startsInColumnOne && first?.kind === 'word' && !unindented
      ? 1
      : 0;
  if (character === 0 || (operationAt > 0 && character <= tokens[0].end)) return outside('label');
  const operation = tokens.at(operationAt);
  if (!operation || character <= operation.end) return outside('operation');
  const operandIndex = tokens.filter((token) => isPunctuation(token, ',') && token.end <= character).length;
  return { field: 'operand', before, operation, operands: splitOperands(tokens, operationAt + 1), operandIndex };
}

/** The instruction's forms that fit the operands before the cursor. */
export function openForms({ operation, operands, operandIndex }: Cursor): Form[] {
  const earlier = operands.slice(0, operandIndex).map(shapeOf);
  const forms = FORMS_BY_MNEMONIC.get(operation?.lower ?? '') ?? [];
  return forms.filter(
    (form) =>
      operandIndex < form.operands.length && earlier.every((shape, index) => fitsOperand(form.operands[index], shape)),
  );
}
