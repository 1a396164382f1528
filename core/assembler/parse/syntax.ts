import type { Form } from '../../isa/form';
import type { Span } from '../../text/source-file';

/**
 * `member` is the `.w` of `text.w`. `join` is the `'` that glues a macro parameter to its neighbour.
 * `bad` is text that is no token; its `problem` says why.
 */
export type TokenKind =
  'word' | 'directive' | 'member' | 'number' | 'character' | 'string' | 'punctuation' | 'join' | 'bad';

/** Inside a macro expansion, a token keeps the place where it was typed: the body, or the call. */
export interface Token extends Span {
  readonly kind: TokenKind;
  readonly text: string;
  /** `text` in lower case, for words, directives and members. */
  readonly lower: string;
  readonly problem?: string;
  /** Made by a macro (joined, a unique label, a `\p` number), so `text` is not what stands at this place. */
  readonly synthetic?: boolean;
}

/** The tokens between two commas. Empty where an operand was left out. */
export interface Operand extends Span {
  readonly tokens: readonly Token[];
}

export interface ParsedLine {
  readonly label: Token | undefined;
  readonly colon: Token | undefined;
  /** A mnemonic, directive or macro name, or whatever stands in its place. */
  readonly operation: Token | undefined;
  readonly operands: readonly Operand[];
  /** The form that the spelling picks, when the operation is an instruction and its operands fit. */
  readonly form: Form | undefined;
  /** What the line counts towards the limit on tokens. */
  readonly weight: number;
}

export type Expression =
  | { readonly kind: 'number'; readonly value: number; readonly span: Span }
  | { readonly kind: 'here'; readonly span: Span }
  | { readonly kind: 'name'; readonly name: Token; readonly member: Token | undefined; readonly span: Span }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression; readonly span: Span }
  | {
      readonly kind: 'binary';
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
      readonly span: Span;
    }
  /** `[e]`, in debugger expressions only. */
  | { readonly kind: 'memory'; readonly address: Expression; readonly span: Span };

/** One line of text, cut into tokens. */
export interface LexedLine {
  readonly file: string;
  readonly line: number;
  readonly text: string;
  readonly tokens: readonly Token[];
  /** Where the `;` is, or -1. */
  readonly commentStart: number;
  readonly startsInColumnOne: boolean;
  /** The cached result of `parseLine`. It is only valid while neither of the first two words is a macro. */
  plainSyntax: ParsedLine | undefined;
}

/** From `first` to `last`; just `first` when a macro brought them together from different places. */
export function spanBetween(first: Span, last: Span): Span {
  const together = first.line === last.line && first.file === last.file && first.start <= last.start;
  return { file: first.file, line: first.line, start: first.start, end: together ? last.end : first.end };
}

export function isPunctuation(token: Token | undefined, text: string): boolean {
  return token?.kind === 'punctuation' && token.text === text;
}

/** The operand's token, when it has just one. */
export function soleToken(operand: Operand | undefined): Token | undefined {
  return operand?.tokens.length === 1 ? operand.tokens[0] : undefined;
}

/** Tokens as source text, with a blank only where two would otherwise merge. */
export function tokensText(tokens: readonly Token[]): string {
  const isSolid = (token: Token | undefined): boolean =>
    !!token && !['punctuation', 'member', 'join'].includes(token.kind);
  return tokens
    .map((token, index) => (isSolid(token) && isSolid(tokens[index - 1]) ? ` ${token.text}` : token.text))
    .join('');
}
