import { DocumentHighlightKind, type TextDocumentPositionParams } from 'vscode-languageserver/node';
import type { ParsedLine, Token } from '../../core/assembler/parse/syntax';
import { dormantLines } from '../workspace/dormant-files';
import type { Occurrence } from '../workspace/occurrences';
import type { Project } from '../workspace/project';
import type { Workspace } from '../workspace/workspace';
import { type Feature, locationOf, rangeOf, spanKey, viewOf } from './feature';

export interface Usage {
  readonly target: Occurrence;
  readonly occurrences: readonly Occurrence[];
  /** The programs that share the symbol. */
  readonly projects: readonly Project[];
  /** Lines that those programs would assemble under other conditions. */
  readonly skipped: readonly ParsedLine[];
  /** Uses in files that only such lines include. */
  readonly dormant: readonly Token[];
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
  const unread = [...projects].flatMap((owner) => dormantLines(workspace, owner));
  const skipped = [...projects].flatMap(({ assembly }) =>
    assembly.statements.flatMap(({ kind, syntax }) => (kind === 'skipped' ? [syntax] : [])),
  );
  const { kind, name } = target.symbol;
  const words = unread.flatMap(({ label, operation, operands }) => [
    label,
    kind === 'macro' ? operation : undefined,
    ...operands.flatMap(({ tokens }) => tokens),
  ]);
  const uses = words.filter(
    (word): word is Token =>
      kind !== 'parameter' &&
      word?.kind === 'word' &&
      project.assembly.lookup(word.text) === project.assembly.lookup(name) &&
      word.lower === name.toLowerCase(),
  );
  const dormant = [...new Map(uses.map((token) => [spanKey(token), token])).values()].filter(
    (token) => !found.has(spanKey(token)),
  );
  return {
    target,
    occurrences: [...found.values()],
    projects: [...projects],
    skipped: [...skipped, ...unread],
    dormant,
  };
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
    const { occurrences = [], dormant = [] } = usageAt(workspace, params) ?? {};
    const wanted = occurrences.filter(({ isDefinition }) => params.context.includeDeclaration || !isDefinition);
    return [...wanted.map(({ token }) => token), ...dormant].map((token) => locationOf(workspace, token));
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
