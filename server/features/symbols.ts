import { type DocumentSymbol, type SymbolInformation, SymbolKind } from 'vscode-languageserver/node';
import type { SymbolInfo } from '../../core/assembler/assembly';
import type { Token } from '../../core/assembler/parse/syntax';
import { hex } from '../../core/text/numbers';
import { fileName, spanKey } from '../../core/text/source-file';
import type { Project } from '../workspace/project';
import { type Feature, locationOf, rangeOf, type View, viewOf } from './feature';

type Defined = SymbolInfo & { readonly definition: Token };

const MOST_WORKSPACE_SYMBOLS = 2000;

function definedSymbols({ assembly }: Project): Defined[] {
  return assembly.symbols.filter(
    (symbol): symbol is Defined => symbol.definition !== undefined && !symbol.definition.synthetic,
  );
}

function kindOf({ analysis }: Project, { kind, address = -1 }: SymbolInfo): SymbolKind {
  if (kind === 'label')
    return analysis.map.statementAt(address)?.kind === 'data' ? SymbolKind.Array : SymbolKind.Function;
  return kind === 'macro' ? SymbolKind.Method : kind === 'constant' ? SymbolKind.Constant : SymbolKind.Variable;
}

/** The last line of what a label or a macro names: it runs until `limit`, a change of address, or `.endm`. */
function lastLineOf({ project, file }: View, { definition, kind }: Defined, limit: number): number {
  let last = definition.line;
  if (kind !== 'label' && kind !== 'macro') return last;
  for (let line = last + 1; line < limit; line++) {
    const statement = project.analysis.map.statementsOnLine(file, line).at(0);
    if (kind === 'macro' && statement?.kind !== 'macro-body')
      return statement?.syntax.operation?.lower === '.endm' ? line : last;
    const operation = statement?.syntax.operation?.lower;
    if (kind === 'label' && (operation === '.org' || operation === '.section' || operation === '.block')) break;
    if (
      statement &&
      (statement.size > 0 ||
        statement.kind === 'macro-call' ||
        (kind === 'label' && statement.kind === 'blank' && statement.syntax.label))
    )
      last = line;
  }
  return last;
}

/** Routines hold the labels that lie inside them. */
export function outlineOf(view: View): DocumentSymbol[] {
  const { project, file } = view;
  const entries = new Set(project.routines.map(({ address }) => address));
  const own = definedSymbols(project)
    .filter(({ definition }) => definition.file === file)
    .sort((left, right) => left.definition.line - right.definition.line);
  const groups: Defined[][] = [];
  for (const symbol of own) {
    const group = groups.at(-1);
    const isInner = kindOf(project, symbol) === SymbolKind.Function && !entries.has(symbol.address ?? -1);
    const previous = group?.at(-1);
    const follows = previous && lastLineOf(view, previous, symbol.definition.line + 1) === symbol.definition.line;
    if (group && isInner && follows && entries.has(group[0].address ?? -1)) group.push(symbol);
    else groups.push([symbol]);
  }

  const toSymbol = (symbol: Defined, limit: number, children?: DocumentSymbol[]): DocumentSymbol => {
    const { name, definition, value, kind } = symbol;
    const last = lastLineOf(view, symbol, limit);
    const range = {
      start: { line: definition.line, character: 0 },
      end: { line: last, character: view.lineText(last).length },
    };
    return {
      name,
      kind: kindOf(project, symbol),
      detail: value === undefined ? undefined : hex(value, kind === 'label' ? 3 : 2),
      range,
      selectionRange: rangeOf(definition),
      children,
    };
  };
  return groups.map(([head, ...inner], index) => {
    const limit = groups.at(index + 1)?.[0].definition.line ?? project.analysis.map.lineCount(file);
    const children = inner.map((symbol, position) =>
      toSymbol(symbol, inner.at(position + 1)?.definition.line ?? limit),
    );
    return toSymbol(head, head.kind === 'macro' ? Infinity : limit, children);
  });
}

function matches(name: string, query: string): boolean {
  let from = 0;
  return [...query.toLowerCase()].every((letter) => (from = name.toLowerCase().indexOf(letter, from) + 1) > 0);
}

export const symbols: Feature = ({ connection, workspace, client }) => {
  connection.onDocumentSymbol(({ textDocument }) => {
    const outline = outlineOf(viewOf(workspace, textDocument));
    if (client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport) return outline;
    const flat = ({ name, kind, range }: DocumentSymbol, containerName?: string): SymbolInformation => ({
      name,
      kind,
      containerName,
      location: { uri: textDocument.uri, range },
    });
    return outline.flatMap((symbol) => [
      flat(symbol),
      ...(symbol.children ?? []).map((child) => flat(child, symbol.name)),
    ]);
  });

  connection.onWorkspaceSymbol(async ({ query }, cancellation) => {
    const found = new Map<string, SymbolInformation>();
    for await (const project of workspace.projectsAt(workspace.graph.roots, cancellation)) {
      for (const symbol of definedSymbols(project).filter(({ name }) => matches(name, query))) {
        const { name, definition } = symbol;
        found.set(spanKey(definition), {
          name,
          kind: kindOf(project, symbol),
          location: locationOf(workspace, definition),
          containerName: fileName(definition.file),
        });
      }
      if (found.size >= MOST_WORKSPACE_SYMBOLS) break;
    }
    return [...found.values()];
  });
  return { documentSymbolProvider: true, workspaceSymbolProvider: true };
};
