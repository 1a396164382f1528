import { appended } from '../text/small-lists';
import type { DraftSymbol } from './draft';
import type { Token } from './parse/syntax';

/** Names by the dialect's rule: an exact-case match wins, else the only case-blind one. */
export class NameTable {
  /** In order of definition. */
  readonly all: DraftSymbol[] = [];
  private readonly byLowerCase = new Map<string, readonly DraftSymbol[]>();
  /** Only for names that differ from another in case alone. */
  private readonly rivals = new Map<string, DraftSymbol>();

  add(symbol: DraftSymbol): void {
    const key = symbol.definition?.lower ?? symbol.name.toLowerCase();
    const matches = appended(this.byLowerCase.get(key) ?? [], symbol);
    this.all.push(symbol);
    this.byLowerCase.set(key, matches);
    if (matches.length > 1) for (const rival of matches.slice(-2)) this.rivals.set(rival.name, rival);
  }

  /** Every symbol that differs from `lowerCase` in case at most. */
  matches(lowerCase: string): readonly DraftSymbol[] | undefined {
    return this.byLowerCase.get(lowerCase);
  }

  find(name: string, lowerCase: string): DraftSymbol | undefined {
    const matches = this.byLowerCase.get(lowerCase);
    return matches?.length === 1 ? matches[0] : matches && this.rivals.get(name);
  }

  exactly({ text, lower }: Token): DraftSymbol | undefined {
    const symbol = this.find(text, lower);
    return symbol?.name === text ? symbol : undefined;
  }

  names(): string[] {
    return this.all.map(({ name }) => name);
  }
}
