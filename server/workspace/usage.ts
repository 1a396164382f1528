import type { TextDocumentPositionParams } from 'vscode-languageserver/node';
import type { SymbolInfo } from '../../core/assembler/assembly';
import type { LexedLine, Token } from '../../core/assembler/parse/syntax';
import { spanKey } from '../../core/text/source-file';
import { type UnresolvedName, unresolvedNames } from './unresolved-names';
import type { Project } from './project';
import { macrosAround, typedFiles, type TypedLine, type TypedMacro } from './typed-lines';
import type { Workspace } from './workspace';

export interface TokenPlace {
  readonly token: Token;
  readonly isDefinition: boolean;
}

export interface SymbolUsage {
  /** The token under the cursor. */
  readonly token: Token;
  /** Undefined for a name that only a skipped branch defines. */
  readonly symbol: SymbolInfo | undefined;
  readonly places: readonly TokenPlace[];
  /** The programs that share the name. */
  readonly projects: readonly Project[];
  /** The names in those programs that resolve to no symbol in this build. */
  readonly unresolved: readonly UnresolvedName[];
  /** The macros that hold one of the places. It is a function because only a rename needs them. */
  macros(): TypedMacro[];
}

interface Named {
  readonly token: Token;
  readonly symbol: SymbolInfo | undefined;
  readonly isMacro: boolean;
}

/** What one program knows of a name. */
class Names {
  readonly unresolved: readonly UnresolvedName[];
  private readonly unresolvedDefinitions: ReadonlyMap<string, UnresolvedName>;

  constructor(
    readonly project: Project,
    readonly files: readonly (readonly TypedLine[])[],
  ) {
    this.unresolved = unresolvedNames(files, project);
    this.unresolvedDefinitions = new Map(
      this.unresolved.filter(({ isDefinition }) => isDefinition).map((name) => [name.token.lower, name]),
    );
  }

  /** The name at a column, with its symbol if it has one now. */
  at(file: string, line: number, column: number): Named | undefined {
    const known = this.project.occurrences.at(file, line, column);
    if (known) return { token: known.token, symbol: known.symbol, isMacro: known.symbol.kind === 'macro' };
    const found = this.unresolved.find(
      ({ token }) => token.line === line && token.file === file && token.start <= column && column <= token.end,
    );
    if (!found) return undefined;
    const isMacro = this.isMacro(found);
    return { token: found.token, symbol: this.symbolOf(found.token, isMacro), isMacro };
  }

  placesOf({ token, symbol, isMacro }: Named): TokenPlace[] {
    const known = (symbol ? this.project.occurrences.of(symbol) : []).map(({ token, isDefinition, statement }) => ({
      token,
      isDefinition: isDefinition || (statement.kind === 'skipped' && token === statement.syntax.label),
    }));
    if (symbol?.kind === 'parameter') return known;
    const namesakes = this.unresolved.filter((name) => name.token.lower === token.lower);
    return [
      ...known,
      ...namesakes.filter((name) => this.isMacro(name) === isMacro && this.symbolOf(name.token, isMacro) === symbol),
    ];
  }

  private isMacro({ token, role }: UnresolvedName): boolean {
    if (role !== 'operand' || this.symbolOf(token, false)) return role === 'macro';
    const definition = this.unresolvedDefinitions.get(token.lower);
    return definition ? definition.role === 'macro' : this.symbolOf(token, true) !== undefined;
  }

  private symbolOf({ text }: Token, isMacro: boolean): SymbolInfo | undefined {
    const { assembly } = this.project;
    return isMacro ? assembly.lookupMacro(text) : assembly.lookup(text);
  }
}

/** Every place of the name at a position. Programs that share one of those places, even in a skipped branch, share the name. */
export function usageAt(
  workspace: Workspace,
  { textDocument, position }: TextDocumentPositionParams,
): SymbolUsage | undefined {
  const file = workspace.fileOf(textDocument.uri);
  const lexed = new Map<string, LexedLine[]>();
  const namesOf = (project: Project): Names => new Names(project, typedFiles(workspace, project, lexed));
  const first = namesOf(workspace.projectFor(file));
  const target = first.at(
    file,
    position.line,
    first.project.occurrences.within(file, position.line, position.character),
  );
  if (!target) return undefined;
  const sharers = new Map([[first.project.root, first]]);
  const places = new Map(first.placesOf(target).map((place) => [spanKey(place.token), place]));
  const others = new Map<string, Names>();
  for (const { token } of places.values()) {
    for (const root of workspace.roots.of(token.file).filter((candidate) => !sharers.has(candidate))) {
      const names = others.get(root) ?? namesOf(workspace.project(root));
      others.set(root, names);
      const same = names.at(token.file, token.line, token.start);
      if (!same) continue;
      sharers.set(root, names);
      for (const place of names.placesOf(same))
        if (!places.has(spanKey(place.token))) places.set(spanKey(place.token), place);
    }
  }
  if (!target.symbol && ![...places.values()].some(({ isDefinition }) => isDefinition)) return undefined;
  const all = [...sharers.values()];
  return {
    token: target.token,
    symbol: target.symbol,
    places: [...places.values()],
    projects: all.map(({ project }) => project),
    unresolved: all.flatMap(({ unresolved }) => unresolved),
    macros: () => all.flatMap(({ files }) => macrosAround(files, (token) => places.has(spanKey(token)))),
  };
}
