import type { DraftSymbol } from './draft';

/** Names by the dialect's rule: an exact-case match wins, else the only case-blind one. */
export class NameTable {
  readonly exact = new Map<string, DraftSymbol>();
  private readonly caseBlind = new Map<string, DraftSymbol[]>();

  add(symbol: DraftSymbol): void {
    this.exact.set(symbol.name, symbol);
    const key = symbol.name.toLowerCase();
    const others = this.caseBlind.get(key);
    if (others) others.push(symbol);
    else this.caseBlind.set(key, [symbol]);
  }

  /** Every symbol that differs from `lowerCase` in case at most. */
  matches(lowerCase: string): readonly DraftSymbol[] | undefined {
    return this.caseBlind.get(lowerCase);
  }

  find(name: string, lowerCase: string): DraftSymbol | undefined {
    const matches = this.caseBlind.get(lowerCase);
    return matches?.length === 1 ? matches[0] : matches && this.exact.get(name);
  }
}
