import { DocumentHighlightKind, type TextDocumentPositionParams } from 'vscode-languageserver/node';
import type { Occurrence } from '../workspace/occurrences';
import type { Project } from '../workspace/project';
import type { Workspace } from '../workspace/workspace';
import { type Feature, locationOf, rangeOf, spanKey, viewOf } from './feature';

export interface Usage {
  readonly target: Occurrence;
  readonly occurrences: readonly Occurrence[];
  /** The programs that share the symbol. */
  readonly projects: readonly Project[];
}

/** Every place of the symbol under the cursor. Programs that share one of those places share the symbol. */
export function usageAt(
  workspace: Workspace,
  { textDocument, position }: TextDocumentPositionParams,
): Usage | undefined {
  const { project, file } = viewOf(workspace, textDocument);
  const target = project.occurrences.at(file, position.line, position.character);
  if (!target) return undefined;
  const found = new Map(
    project.occurrences.of(target.symbol).map((occurrence) => [spanKey(occurrence.token), occurrence]),
  );
  const projects = new Set([project]);
  const sharers = new Map<string, Project[]>();
  for (const { token } of found.values()) {
    if (!sharers.has(token.file)) sharers.set(token.file, workspace.projectsOf(token.file));
    for (const other of sharers.get(token.file) ?? []) {
      const same = projects.has(other) ? undefined : other.occurrences.at(token.file, token.line, token.start);
      if (!same) continue;
      projects.add(other);
      for (const occurrence of other.occurrences.of(same.symbol))
        if (!found.has(spanKey(occurrence.token))) found.set(spanKey(occurrence.token), occurrence);
    }
  }
  return { target, occurrences: [...found.values()], projects: [...projects] };
}

function isWritten({ isDefinition, statement: { form, syntax }, token }: Occurrence): boolean {
  if (isDefinition || token === syntax.label) return true;
  const writes = form?.access === 'write' || form?.access === 'modify';
  return writes && form.mode !== 'indirect' && syntax.operands[form.operands[0] === 'b' ? 1 : 0].tokens.includes(token);
}

export const navigation: Feature = ({ connection, workspace }) => {
  connection.onDefinition(({ textDocument, position: { line, character } }) => {
    const { project, file } = viewOf(workspace, textDocument);
    const definition = project.occurrences.at(file, line, character)?.symbol.definition;
    const included = project.assembly.includes.find(
      ({ at }) => at.file === file && at.line === line && at.start <= character && character <= at.end,
    )?.path;
    const span = definition ?? (included === undefined ? undefined : { file: included, line: 0, start: 0, end: 0 });
    return span ? locationOf(workspace, span) : null;
  });

  connection.onReferences((params) => {
    const occurrences = usageAt(workspace, params)?.occurrences ?? [];
    return occurrences
      .filter(({ isDefinition }) => params.context.includeDeclaration || !isDefinition)
      .map(({ token }) => locationOf(workspace, token));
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
