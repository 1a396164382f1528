import type { CancellationToken } from 'vscode-languageserver/node';
import { cyclesTime } from '../../core/analysis';
import { isOtherProcessor } from '../../core/assembler/passes/foreign-source';
import type { Chart } from '../../core/charts/chart';
import { callChart, chartAround, instructionNear } from '../../core/charts/program-charts';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import { romUsage } from '../../core/output/usage';
import { likelyCodePage } from '../../core/text/code-pages';
import type { ChartRequest, LanguageRequests, LineRange, ProgramId, ProgramInfo, SelectionCost } from '../protocol';
import { PerProgramCache } from '../workspace/program-facts';
import type { Project } from '../workspace/project';
import { isSourceName } from '../workspace/scan';
import type { Workspace } from '../workspace/workspace';
import { type Feature, type View, viewOf } from './feature';
import { codeOnLine, cyclesOf, sizeOf } from './line-cost';
import { isSkipped } from './semantic-tokens';

type Suite = LanguageRequests['st6/tests'][1][number];

/**
 * The programs to offer for a file: each configuration of each program that holds it. A source file is always offered
 * by itself too.
 */
function choicesFor({ roots, files, projectFiles }: Workspace, file: string): ProgramId[] {
  const itself = isSourceName(files.names.spellingOf(file)) ? [file] : [];
  return [...new Set([...roots.of(file), ...itself])].flatMap((root) => {
    const [rootUri, entries] = [files.uriOf(root), projectFiles.entriesOf(root)];
    return entries.length > 0 ? entries.map(({ name }) => ({ rootUri, name })) : [{ rootUri }];
  });
}

function programInfo(workspace: Workspace, view: View): ProgramInfo {
  const { files } = workspace;
  const { assembly, analysis, settings } = view.project;
  const { diagnostics } = assembly;
  const at = settings.listed?.deviceAt ?? assembly.deviceAt;
  const skipped: { first: number; last: number }[] = [];
  for (let line = 0; line < analysis.map.lineCount(view.file); line++) {
    if (!isSkipped(view, line)) continue;
    if (skipped.at(-1)?.last === line - 1) skipped[skipped.length - 1].last = line;
    else skipped.push({ first: line, last: line });
  }
  return {
    rootUri: files.uriOf(assembly.root),
    name: settings.listed?.name,
    fileUris: [...assembly.files.keys()].map((file) => files.uriOf(file)),
    choices: choicesFor(workspace, view.file),
    device: assembly.device.name,
    deviceAt: at && { uri: files.uriOf(at.file), line: at.line, start: at.start, end: at.end },
    rom: romUsage(assembly),
    hasErrors: hasErrors(diagnostics),
    foreign: diagnostics.some(isOtherProcessor),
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

function flowChart(
  { files }: Workspace,
  { project: { analysis }, file }: View,
  { line, routine }: ChartRequest,
): Chart {
  const named =
    routine === undefined
      ? undefined
      : (analysis.routines.find(({ name }) => name === routine) ?? analysis.assembly.lookup(routine));
  const address = line === undefined ? named?.address : instructionNear(analysis, { file, line });
  const chart = (address === undefined ? undefined : chartAround(analysis, address)) ?? callChart(analysis);
  const boxes = chart.boxes.map((box) => ({
    ...box,
    lines: box.lines.map((one) => ({ ...one, file: files.uriOf(one.file) })),
  }));
  return { ...chart, boxes };
}

function suiteOf({ files }: Workspace, { root, analysis, settings }: Project): Suite {
  const { annotations } = analysis;
  const tests = [...annotations.tests, ...annotations.scenarios].map(({ name, at }) => ({
    name,
    uri: files.uriOf(at.file),
    line: at.line,
  }));
  return { rootUri: files.uriOf(root), name: settings.listed?.name, tests };
}

async function allTests(
  { roots, files }: Workspace,
  everyProgram: PerProgramCache<Suite>,
  cancellation: CancellationToken,
): Promise<Suite[]> {
  const tested = roots.all((root) =>
    [...roots.graph.membersOf(root)].some((file) => files.summaryOf(file).mentionsTests),
  );
  const suites = [];
  for await (const suite of everyProgram.of(tested, cancellation)) if (suite.tests.length > 0) suites.push(suite);
  return suites;
}

export const customRequests: Feature = ({ connection, workspace }) => {
  const answer = <Method extends keyof LanguageRequests>(
    method: Method,
    handler: (
      params: LanguageRequests[Method][0],
      cancellation: CancellationToken,
    ) => LanguageRequests[Method][1] | Promise<LanguageRequests[Method][1]>,
  ): void =>
    void connection.onRequest(method, (params: LanguageRequests[Method][0], cancellation: CancellationToken) =>
      workspace.ready.then(() => handler(params, cancellation)),
    );

  answer('st6/program', (document) => programInfo(workspace, viewOf(workspace, document)));
  answer('st6/selection', (params) => selectionCost(viewOf(workspace, params), params.lines));
  answer('st6/flowChart', (params) => flowChart(workspace, viewOf(workspace, params), params));
  const suites = new PerProgramCache(workspace, (project) => suiteOf(workspace, project));
  answer('st6/tests', (_, cancellation) => allTests(workspace, suites, cancellation));
  answer('st6/choosePrograms', ({ programs }) => {
    workspace.choose(programs);
    return null;
  });
  answer('st6/codePage', ({ base64 }) => likelyCodePage(Buffer.from(base64, 'base64')));
  answer('st6/isIncluded', ({ uri }) => {
    const file = workspace.files.pathOf(uri);
    const isOurs = (root: string): boolean =>
      root !== file && !workspace.project(root).assembly.diagnostics.some(isOtherProcessor);
    return workspace.roots.of(file).some(isOurs);
  });
  return {};
};
