import { lexLine } from '../assembler/parse/lexer';
import { isPunctuation, type Token } from '../assembler/parse/syntax';
import { isMnemonic } from '../isa/table';
import { pointerIn, withMembers } from './expressions';

/** A line as it was typed, before any macro has put in its arguments. */
interface TypedLine {
  readonly operation: Token | undefined;
  readonly operands: readonly (readonly Token[])[];
}

export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const groups: Token[][] = [[]];
  for (const token of tokens) {
    if (isPunctuation(token, ',')) groups.push([]);
    else groups[groups.length - 1].push(token);
  }
  return groups;
}

export function typedLine(text: string): TypedLine {
  const { tokens, startsInColumnOne } = lexLine(text);
  const startsWithName = startsInColumnOne && tokens[0].kind === 'word' && !isMnemonic(tokens[0].lower);
  const first = isPunctuation(tokens.at(1), ':') ? 2 : Number(startsWithName);
  return { operation: tokens.at(first), operands: splitAtCommas(tokens.slice(first + 1)) };
}

export interface Columns {
  readonly start: number;
  readonly end: number;
}

const columnsOf = (tokens: readonly Token[]): Columns => ({
  start: tokens[0].start,
  end: tokens[tokens.length - 1].end,
});
const covers = (tokens: readonly Token[], column: number): boolean =>
  tokens.length > 0 && columnsOf(tokens).start <= column && column < columnsOf(tokens).end;

/** A name with its member, as in `text.w`. */
function nameAt(tokens: readonly Token[], column: number): Columns | undefined {
  const names = tokens.flatMap((token, index) =>
    token.kind === 'word' ? [tokens.slice(index, index + (tokens.at(index + 1)?.kind === 'member' ? 2 : 1))] : [],
  );
  const name = names.find((candidate) => covers(candidate, column));
  return name && columnsOf(name);
}

/** What a debugger evaluates for the pointer at this column: a whole operand that gives an address, else one name. */
export function hoveredColumns(text: string, column: number): Columns | undefined {
  const { tokens, commentStart } = lexLine(text);
  if (commentStart >= 0 && column > commentStart) {
    const assertion = /@assert\b/i.exec(text.slice(commentStart, column));
    const from = assertion ? commentStart + assertion.index + assertion[0].length : text.length;
    return nameAt(withMembers(lexLine(' '.repeat(from) + text.slice(from)).tokens), column);
  }
  const { operation, operands } = typedLine(text);
  if (operation && covers([operation], column)) return undefined;
  const name = nameAt(tokens, column);
  const operand = operands.find((candidate) => covers(candidate, column));
  if (!operand || operation?.kind !== 'word') return name;
  const isImmediate = isMnemonic(operation.lower) && operation.lower.endsWith('i') && operand === operands.at(-1);
  const isJoined = operand.some(({ kind }) => kind === 'join');
  const isFirstName = name?.start === operand.find(({ kind }) => kind === 'word')?.start;
  return name && !isJoined && !pointerIn(operand) && (isImmediate || !isFirstName) ? name : columnsOf(operand);
}
