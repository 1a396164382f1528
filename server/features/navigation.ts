import { DocumentHighlightKind } from 'vscode-languageserver/node';
import type { Occurrence } from '../workspace/occurrences';
import { usageAt } from '../workspace/usage';
import { type Feature, locationOf, rangeOf, viewOf } from './feature';

function isWritten({ isDefinition, statement: { form, syntax }, token }: Occurrence): boolean {
  if (isDefinition || token === syntax.label) return true;
  const writes = form?.access === 'write' || form?.access === 'modify';
  return writes && form.mode !== 'indirect' && syntax.operands[form.operands[0] === 'b' ? 1 : 0].tokens.includes(token);
}

export const navigation: Feature = ({ connection, workspace }) => {
  connection.onDefinition(({ textDocument, position }) => {
    const { project, file } = viewOf(workspace, textDocument);
    const { line } = position;
    const character = project.occurrences.within(file, line, position.character);
    const definition = project.occurrences.at(file, line, character)?.symbol.definition;
    const included = project.assembly.includes.find(
      ({ at }) => at.file === file && at.line === line && at.start <= character && character <= at.end,
    )?.path;
    const span = definition ?? (included === undefined ? undefined : { file: included, line: 0, start: 0, end: 0 });
    return span ? locationOf(workspace, span) : null;
  });

  connection.onReferences((params) => {
    const places = usageAt(workspace, params)?.places ?? [];
    const wanted = places.filter(({ isDefinition }) => params.context.includeDeclaration || !isDefinition);
    return wanted.map(({ token }) => locationOf(workspace, token));
  });

  connection.onDocumentHighlight(({ textDocument, position }) => {
    const { project, file } = viewOf(workspace, textDocument);
    const symbol = project.occurrences.at(file, position.line, position.character)?.symbol;
    const here = symbol ? project.occurrences.of(symbol).filter(({ token }) => token.file === file) : [];
    return here.map((occurrence) => ({
      range: rangeOf(occurrence.token),
      kind: isWritten(occurrence) ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
    }));
  });

  connection.onDocumentLinks(({ textDocument }) => {
    const { project, file } = viewOf(workspace, textDocument);
    const links = project.assembly.includes.flatMap(({ at, path }) =>
      at.file === file && path !== undefined ? [{ range: rangeOf(at), target: workspace.files.uriOf(path) }] : [],
    );
    return [...new Map(links.map((link) => [link.range.start.line, link])).values()];
  });

  return {
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    documentLinkProvider: {},
  };
};
