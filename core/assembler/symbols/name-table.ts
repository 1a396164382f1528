import type { DraftSymbol } from '../draft';
import type { Token } from '../parse/syntax';

/** Names by the dialect's rule: an exact-case match wins, else the only case-blind one. */
export class NameTable {
  /** In order of definition. */
  readonly all: DraftSymbol[] = [];
  /** By lower-case name. Symbols that differ only in letter case share an inner map, keyed by exact spelling. */
  private readonly byLowerCase = new Map<string, DraftSymbol | Map<string, DraftSymbol>>();

  add(symbol: DraftSymbol): void {
    const key = symbol.definition?.lower ?? symbol.name.toLowerCase();
    const earlier = this.byLowerCase.get(key);
    const rivals = earlier instanceof Map ? earlier : earlier && new Map([[earlier.name, earlier]]);
    this.all.push(symbol);
    this.byLowerCase.set(key, rivals?.set(symbol.name, symbol) ?? symbol);
  }

  /** Whether there is a symbol of this name in any letter case. */
  has(lowerCase: string): boolean {
    return this.byLowerCase.has(lowerCase);
  }

  /** The exact spellings of up to `most` symbols that have this name in some letter case. */
  spellings(lowerCase: string, most: number): string[] {
    const found = this.byLowerCase.get(lowerCase);
    if (!(found instanceof Map)) return found ? [found.name] : [];
    const names: string[] = [];
    for (const name of found.keys()) if (names.push(name) === most) break;
    return names;
  }

  find(name: string, lowerCase: string): DraftSymbol | undefined {
    const found = this.byLowerCase.get(lowerCase);
    return found instanceof Map ? found.get(name) : found;
  }

  exactly({ text, lower }: Token): DraftSymbol | undefined {
    const symbol = this.find(text, lower);
    return symbol?.name === text ? symbol : undefined;
  }

  names(): string[] {
    return this.all.map(({ name }) => name);
  }
}
