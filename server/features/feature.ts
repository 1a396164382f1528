import {
  type ClientCapabilities,
  type Connection,
  type Location,
  type MarkupContent,
  MarkupKind,
  type Range,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import type { TextEdit } from '../../core/editing/text-edit';
import { plainText } from '../../core/reference/markdown';
import type { Span } from '../../core/text/source-file';
import type { Project } from '../workspace/project';
import type { Workspace } from '../workspace/workspace';

export interface FeatureContext {
  readonly connection: Connection;
  readonly workspace: Workspace;
  readonly client: ClientCapabilities;
}

/** Registers its handlers, and returns its own capability. */
export type Feature = (context: FeatureContext) => ServerCapabilities;

/** A document, within its program. */
export interface View {
  readonly file: string;
  readonly project: Project;
  lineText(line: number): string;
}

export function viewOf(workspace: Workspace, { uri }: TextDocumentIdentifier): View {
  const file = workspace.fileOf(uri);
  const project = workspace.projectFor(file);
  return { file, project, lineText: (line) => project.analysis.map.statementsOnLine(file, line)[0]?.text ?? '' };
}

/**
 * Like `viewOf`, but waits for the deep analysis, and starts again if the text changes. Other requests are answered
 * meanwhile.
 */
export async function analysedViewOf(workspace: Workspace, document: TextDocumentIdentifier): Promise<View> {
  for (;;) {
    const view = viewOf(workspace, document);
    if (await view.project.backgroundAnalysis.done) return view;
  }
}

export function rangeOf({ line, start, end }: Span): Range {
  return { start: { line, character: start }, end: { line, character: end } };
}

export function locationOf(workspace: Workspace, span: Span): Location {
  return { uri: workspace.files.uriOf(span.file), range: rangeOf(span) };
}

export function workspaceEditOf(workspace: Workspace, edits: readonly TextEdit[]): WorkspaceEdit {
  const changes: NonNullable<WorkspaceEdit['changes']> = {};
  for (const { span, text } of edits)
    (changes[workspace.files.uriOf(span.file)] ??= []).push({ range: rangeOf(span), newText: text });
  return { changes };
}

export function markup(markdown: string, accepted: readonly MarkupKind[] | undefined): MarkupContent {
  return accepted?.includes(MarkupKind.Markdown)
    ? { kind: MarkupKind.Markdown, value: markdown }
    : { kind: MarkupKind.PlainText, value: plainText(markdown) };
}
