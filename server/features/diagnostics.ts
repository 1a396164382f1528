import {
  type ClientCapabilities,
  type Diagnostic as LspDiagnostic,
  DiagnosticSeverity,
  DiagnosticTag,
} from 'vscode-languageserver/node';
import { type Diagnostic, relatedPlaces } from '../../core/diagnostics/diagnostic';
import { type Severity } from '../../core/diagnostics/codes';
import { spanKey } from '../../core/text/source-file';
import type { Project } from '../workspace/project';
import type { Workspace } from '../workspace/workspace';
import { type Feature, locationOf, rangeOf } from './feature';

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};
/**
 * After a check that took longer than this, the next one waits as long again, so that several edits are checked
 * together.
 */
const SLOW_MS = 300;

const isFaded = ({ code }: Diagnostic): boolean => code === 'unreachable' || code === 'unused-symbol';

export function toLspDiagnostic(
  workspace: Workspace,
  client: ClientCapabilities,
  diagnostic: Diagnostic,
): LspDiagnostic {
  const { span, through = span, severity, code, message } = diagnostic;
  const offered = client.textDocument?.publishDiagnostics;
  const related = offered?.relatedInformation ? relatedPlaces(diagnostic) : [];
  return {
    range: { start: rangeOf(span).start, end: rangeOf(through).end },
    severity: SEVERITIES[severity],
    code,
    source: 'st6',
    message,
    tags: isFaded(diagnostic) ? [DiagnosticTag.Unnecessary] : undefined,
    relatedInformation:
      related.length > 0
        ? related.map((place) => ({ location: locationOf(workspace, place.span), message: place.message }))
        : undefined,
  };
}

/** Merges the diagnostics of several programs. Code in a shared include is faded only if none of them uses it. */
export function diagnosticsByFile(projects: readonly Project[]): Map<string, Diagnostic[]> {
  const found = new Map<string, { diagnostic: Diagnostic; projects: Set<Project> }>();
  for (const project of projects) {
    for (const diagnostic of project.diagnostics) {
      const { span, message, origin } = diagnostic;
      const key = `${spanKey(span)} ${message} ${origin?.kind === 'macro' ? spanKey(origin.at) : ''}`;
      const entry = found.get(key) ?? { diagnostic, projects: new Set() };
      entry.projects.add(project);
      found.set(key, entry);
    }
  }
  const byFile = new Map<string, Diagnostic[]>();
  for (const { diagnostic, projects: reporters } of found.values()) {
    const { file } = diagnostic.span;
    if (isFaded(diagnostic) && projects.some((project) => project.has(file) && !reporters.has(project))) continue;
    if (!byFile.get(file)?.push(diagnostic)) byFile.set(file, [diagnostic]);
  }
  return byFile;
}

export const diagnostics: Feature = ({ connection, workspace, client }) => {
  /** The diagnostics that were last sent for each URI. */
  let published = new Map<string, string>();
  let pending = false;
  let lastDuration = 0;

  const awaited = new WeakSet<Project>();

  const publishWhenAnalysed = (project: Project): void => {
    if (awaited.has(project) || project.backgroundAnalysis.diagnostics) return;
    awaited.add(project);
    const { backgroundAnalysis } = project;
    void backgroundAnalysis.coarseDone.then(
      (isCurrent) => isCurrent && !pending && backgroundAnalysis.coarseDiagnostics?.length && publish(),
    );
    void backgroundAnalysis.done.then((isCurrent) => isCurrent && !pending && publish());
  };

  const publish = (): void => {
    const started = performance.now();
    pending = false;
    const { files } = workspace;
    const projects = workspace.openProjects();
    for (const project of projects) publishWhenAnalysed(project);
    const byFile = diagnosticsByFile(projects);
    for (const file of workspace.openFiles()) {
      const problem = workspace.projectFiles.serving(file)?.problem;
      if (problem) byFile.set(problem.span.file, [problem]);
    }
    const all = [...new Set([...files.buffers.keys(), ...byFile.keys()])].map((file) => ({
      uri: files.uriOf(file),
      version: files.buffers.get(file)?.version,
      diagnostics: (byFile.get(file) ?? []).map((diagnostic) => toLspDiagnostic(workspace, client, diagnostic)),
    }));
    const current = new Map(all.map((params) => [params.uri, JSON.stringify(params)]));
    // Clearing comes first: to the client, an old URI and a new one may be two spellings of one file.
    for (const uri of published.keys())
      if (!current.has(uri)) void connection.sendDiagnostics({ uri, diagnostics: [] });
    for (const params of all)
      if (published.get(params.uri) !== current.get(params.uri)) void connection.sendDiagnostics(params);
    published = current;
    lastDuration = performance.now() - started;
    workspace.checked.fire();
  };

  workspace.documents.onDidOpen(({ document }) => published.delete(document.uri));
  workspace.changed.event(() => {
    if (pending) return;
    pending = true;
    void workspace.ready.then(() =>
      lastDuration > SLOW_MS ? setTimeout(publish, lastDuration) : setImmediate(publish),
    );
  });
  return {};
};
