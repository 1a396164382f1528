import type { Span } from '../text/source-file';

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
