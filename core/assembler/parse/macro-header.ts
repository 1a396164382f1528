import type { ParsedLine, Token } from './syntax';

export interface MacroHeader {
  readonly name: Token | undefined;
  /** The parameters, with their marks. */
  readonly rest: readonly Token[];
}

/** Takes both `.macro name p1,p2` and `name .macro p1,p2`. */
export function macroHeader({ label, operands }: ParsedLine): MacroHeader {
  const rest = operands.flatMap(({ tokens }) => tokens);
  return { name: label ?? rest.shift(), rest };
}

/** Follows lines that are not assembled, to tell which of their words are parameters of the macros around them. */
export class UnbuiltMacros {
  private readonly open: (readonly Token[])[] = [];
  /** For each exact spelling, and each lower-case name: how many parameters of the open macros have it. */
  private readonly exact = new Map<string, number>();
  private readonly caseBlind = new Map<string, number>();

  /**
   * `isSymbol` tells whether a symbol has exactly this spelling. Such a symbol wins over a parameter that differs in
   * letter case.
   */
  constructor(private readonly isSymbol: (word: Token) => boolean) {}

  enter({ rest }: MacroHeader): void {
    this.open.push(rest);
    this.count(rest, 1);
  }

  leave(): void {
    this.count(this.open.pop() ?? [], -1);
  }

  leaveAll(): void {
    while (this.open.length > 0) this.leave();
  }

  isParameter(word: Token): boolean {
    if (this.open.length === 0 || !this.caseBlind.get(word.lower)) return false;
    return Boolean(this.exact.get(word.text)) || !this.isSymbol(word);
  }

  private count(parameters: readonly Token[], step: number): void {
    for (const { text, lower } of parameters) {
      this.exact.set(text, (this.exact.get(text) ?? 0) + step);
      this.caseBlind.set(lower, (this.caseBlind.get(lower) ?? 0) + step);
    }
  }
}
