import type { DocumentSymbol, SymbolInformation } from 'vscode-languageserver/node';
import { fileName, spanKey } from '../../core/text/source-file';
import { PerProgramCache } from '../workspace/program-facts';
import { type Feature, locationOf, viewOf } from './feature';
import { definedSymbols, kindOf, outlineOf } from './outline';

const MOST_WORKSPACE_SYMBOLS = 2000;

function matches(name: string, query: string): boolean {
  let from = 0;
  return [...query.toLowerCase()].every((letter) => (from = name.toLowerCase().indexOf(letter, from) + 1) > 0);
}

export const symbols: Feature = ({ connection, workspace, client }) => {
  connection.onDocumentSymbol(({ textDocument }) => {
    const outline = outlineOf(viewOf(workspace, textDocument));
    if (client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport) return outline;
    const flat = (symbols: readonly DocumentSymbol[], containerName?: string): SymbolInformation[] =>
      symbols.flatMap(({ name, kind, range, children = [] }) => [
        { name, kind, containerName, location: { uri: textDocument.uri, range } },
        ...flat(children, name),
      ]);
    return flat(outline);
  });

  const everyProgram = new PerProgramCache(workspace, (project) =>
    definedSymbols(project).map((symbol): [key: string, SymbolInformation] => [
      spanKey(symbol.definition),
      {
        name: symbol.name,
        kind: kindOf(project, symbol),
        location: locationOf(workspace, symbol.definition),
        containerName: fileName(workspace.files.names.spellingOf(symbol.definition.file)),
      },
    ]),
  );
  connection.onWorkspaceSymbol(async ({ query }, cancellation) => {
    const found = new Map<string, SymbolInformation>();
    for await (const defined of everyProgram.of(workspace.roots.outermost, cancellation)) {
      for (const [key, symbol] of defined) if (matches(symbol.name, query)) found.set(key, symbol);
      if (found.size >= MOST_WORKSPACE_SYMBOLS) break;
    }
    return [...found.values()];
  });
  return { documentSymbolProvider: true, workspaceSymbolProvider: true };
};
