import type { CancellationToken } from 'vscode-languageserver/node';
import { cyclesTime } from '../../core/analysis/routines';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import { romUsage } from '../../core/output/report';
import type { CustomRequests, LineRange, ProgramInfo, SelectionCost } from '../protocol';
import type { Workspace } from '../workspace/workspace';
import { type Feature, type View, viewOf } from './feature';
import { codeOnLine, cyclesOf, sizeOf } from './line-cost';
import { isSkipped } from './semantic-tokens';

function programInfo({ files }: Workspace, view: View): ProgramInfo {
  const { assembly, analysis } = view.project;
  const { deviceAt: at, diagnostics } = assembly;
  const skipped: { first: number; last: number }[] = [];
  for (let line = 0; line < analysis.map.lineCount(view.file); line++) {
    if (!isSkipped(view, line)) continue;
    if (skipped.at(-1)?.last === line - 1) skipped[skipped.length - 1].last = line;
    else skipped.push({ first: line, last: line });
  }
  return {
    rootUri: files.uriOf(assembly.root),
    device: assembly.device.name,
    deviceAt: at && { uri: files.uriOf(at.file), line: at.line, start: at.start, end: at.end },
    rom: romUsage(assembly),
    hasErrors: hasErrors(diagnostics),
    foreign: diagnostics.some(({ code }) => code === 'foreign-source'),
    skipped,
  };
}

function selectionCost(view: View, ranges: readonly LineRange[]): SelectionCost | null {
  const lines = Array.from({ length: view.project.analysis.map.lineCount(view.file) }, (_, line) => line);
  const code = lines
    .filter((line) => ranges.some(({ first, last }) => line >= first && line <= last))
    .flatMap((line) => codeOnLine(view, line));
  const forms = code.flatMap(({ form }) => form ?? []);
  if (code.length === 0) return null;
  const cycles = cyclesOf(code);
  return {
    instructions: forms.length,
    bytes: sizeOf(code),
    cycles,
    time: cyclesTime(cycles, view.project.settings.clock),
    branches: forms.some(({ flow }) => flow !== 'next'),
  };
}

async function allTests(
  workspace: Workspace,
  cancellation: CancellationToken,
): Promise<CustomRequests['st6/tests'][1]> {
  const { graph, files } = workspace;
  const mentionsTests = (file: string): boolean => {
    const source = files.read(file);
    return 'text' in source && /@test/i.test(source.text);
  };
  const suites = [];
  for await (const { root, analysis } of workspace.projectsAt(
    graph.roots.filter((root) => [...graph.membersOf(root)].some(mentionsTests)),
    cancellation,
  )) {
    const tests = analysis.annotations.tests.map(({ name, at }) => ({
      name,
      uri: files.uriOf(at.file),
      line: at.line,
    }));
    if (tests.length > 0) suites.push({ rootUri: files.uriOf(root), tests });
  }
  return suites;
}

export const customRequests: Feature = ({ connection, workspace }) => {
  const answer = <Method extends keyof CustomRequests>(
    method: Method,
    handler: (
      params: CustomRequests[Method][0],
      cancellation: CancellationToken,
    ) => CustomRequests[Method][1] | Promise<CustomRequests[Method][1]>,
  ): void =>
    void connection.onRequest(method, (params: CustomRequests[Method][0], cancellation: CancellationToken) =>
      workspace.ready.then(() => handler(params, cancellation)),
    );

  answer('st6/program', (document) => programInfo(workspace, viewOf(workspace, document)));
  answer('st6/selection', (params) => selectionCost(viewOf(workspace, params), params.lines));
  answer('st6/tests', (_, cancellation) => allTests(workspace, cancellation));
  answer('st6/isIncluded', ({ uri }) => {
    const file = workspace.files.pathOf(uri);
    const isOurs = (root: string): boolean =>
      root !== file && !workspace.project(root).diagnostics.some(({ code }) => code === 'foreign-source');
    return workspace.graph.rootsOf(file).some(isOurs);
  });
  return {};
};
