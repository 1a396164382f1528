import { type CodeAction, CodeActionKind, type Range } from 'vscode-languageserver/node';
import { DEFAULT_SEVERITY } from '../../core/diagnostics/codes';
import type { Diagnostic } from '../../core/diagnostics/diagnostic';
import { analysisFixes } from '../../core/editing/analysis-fixes';
import { appendComment, claimFixes } from '../../core/editing/claims';
import { decodeAsCode } from '../../core/editing/decode-data';
import { type Rewrite, rewriteAllFarBranches, rewriteFarBranches } from '../../core/editing/far-branches';
import { suggestionHazard, suitsEveryUse } from '../../core/editing/suggestions';
import type { TextEdit } from '../../core/editing/text-edit';
import { addMissingVectors, missingResetTarget } from '../../core/editing/vectors';
import type { Project } from '../workspace/project';
import { toLspDiagnostic } from './diagnostics';
import { type Feature, analysedViewOf, type View, workspaceEditOf } from './feature';

export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[] | undefined;
  readonly diagnostic?: Diagnostic;
  readonly preferred?: boolean;
}

const FIX_ALL_KIND = `${CodeActionKind.SourceFixAll}.st6`;
const FIX_ALL_TITLE = 'Fix all branches that cannot reach';

function rewriteFix(title: string, rewrite: Pick<Rewrite, 'edits' | 'hazard'> | undefined, preferred = false): Fix {
  const hazard = rewrite?.hazard;
  return { title: hazard ? `${title}, but ${hazard}` : title, edits: rewrite?.edits, preferred: preferred && !hazard };
}

/**
 * The fixes for "fix all". That can run on save, where nobody would read a warning, so a fix with a hazard is left out.
 */
function unattendedFixes(project: Project): Fix[] {
  const rewrite = rewriteAllFarBranches(project);
  return rewrite?.hazard ? [] : [rewriteFix(FIX_ALL_TITLE, rewrite)];
}

function branchFix(project: Project, { span, code }: Diagnostic): Fix {
  // In a macro, the target may be typed at the call and the branch in the body.
  const branches = project.assembly.statements.filter(({ form, syntax }) => {
    const target = form?.flow === 'branch' ? syntax.operands.at(-1) : undefined;
    return target?.file === span.file && target.line === span.line && target.start === span.start;
  });
  return rewriteFix(
    'Rewrite as the opposite branch over a jp',
    rewriteFarBranches(project, branches),
    code === 'jump-range',
  );
}

function vectorFix({ analysis }: Project): Fix {
  const start = missingResetTarget(analysis);
  const guess = start ? `, with reset at ${start}` : '';
  return { title: `Add the missing vectors${guess}`, edits: addMissingVectors(analysis), preferred: true };
}

function allowFix({ project }: View, { span, code }: Diagnostic): Fix {
  const statement = project.analysis.map.statementsOnLine(span.file, span.line).at(0);
  return { title: `Allow ${code} on this line`, edits: statement && [appendComment(statement, `@allow ${code}`)] };
}

function suggestedFixes(project: Project, diagnostic: Diagnostic): Fix[] {
  const { map } = project.analysis;
  const { suggestions = [] } = diagnostic;
  return suggestions
    .filter((suggestion) => suitsEveryUse(map, project.diagnostics, diagnostic, suggestion))
    .map((suggestion) => {
      const { title, span, text } = suggestion;
      const hazard = suggestionHazard(project, map, diagnostic, suggestion);
      return rewriteFix(title, { edits: [{ span, text }], hazard }, suggestions.length === 1);
    });
}

function fixesFor(view: View, diagnostic: Diagnostic): Fix[] {
  const { project } = view;
  const { code } = diagnostic;
  return [
    ...suggestedFixes(project, diagnostic),
    ...(code === 'jump-range' || code === 'jump-margin' ? [branchFix(project, diagnostic)] : []),
    ...(code === 'missing-vector' ? [vectorFix(project)] : []),
    ...analysisFixes(project, project.analysis, diagnostic).map((fix) => rewriteFix(fix.title, fix, true)),
    ...(DEFAULT_SEVERITY[code] === 'warning' && code !== 'bad-annotation' && code !== 'lost-characters'
      ? [allowFix(view, diagnostic)]
      : []),
  ].map((fix) => ({ ...fix, diagnostic }));
}

export function fixesIn(view: View, { start, end }: Range): Fix[] {
  const here = view.project.diagnostics.filter(
    ({ span }) => span.file === view.file && span.line >= start.line && span.line <= end.line,
  );
  // Drop repeats and limit the count: each expansion of a macro repeats a diagnostic, and a selection can hold very
  // many.
  const distinct = [
    ...new Map(
      here.map((diagnostic) => [`${diagnostic.code} ${diagnostic.span.line} ${diagnostic.span.start}`, diagnostic]),
    ).values(),
  ].slice(0, 8);
  const fixes = distinct.flatMap((diagnostic) => fixesFor(view, diagnostic));
  const farBranch = distinct.find(({ code }) => code === 'jump-range');
  if (farBranch)
    fixes.push({ ...rewriteFix(FIX_ALL_TITLE, rewriteAllFarBranches(view.project)), diagnostic: farBranch });
  for (const { title, edit } of view.project.isAnalysed ? claimFixes(view.project.analysis) : [])
    if (edit.span.file === view.file && edit.span.line >= start.line && edit.span.line <= end.line)
      fixes.push({ title, edits: [edit] });
  const { program, map } = view.project.analysis;
  const decoded = decodeAsCode(program, map, map.statementsOnLine(view.file, start.line).at(0));
  if (decoded) fixes.push(rewriteFix('Disassemble as code from here', decoded));
  // Drop duplicates: several diagnostics can have the same fix, and "fix all" may do no more than a single fix.
  const edits = fixes.map((fix) => JSON.stringify(fix.edits));
  return fixes.filter((_, index) => edits.indexOf(edits[index]) === index);
}

export const codeActions: Feature = ({ connection, workspace, client }) => {
  const offered = client.textDocument?.codeAction;
  // Our fixes are edits, so a client that only takes commands as code actions gets none.
  if (offered && !offered.codeActionLiteralSupport) return {};
  const toActions = (kind: string, fixes: readonly Fix[]): CodeAction[] =>
    fixes.flatMap(({ title, edits, diagnostic, preferred }) =>
      edits
        ? [
            {
              title,
              kind,
              edit: workspaceEditOf(workspace, edits),
              isPreferred: preferred,
              diagnostics: diagnostic && [toLspDiagnostic(workspace, client, diagnostic)],
            },
          ]
        : [],
    );
  connection.onCodeAction(async ({ textDocument, range, context: { only } }) => {
    const view = await analysedViewOf(workspace, textDocument);
    const wanted = (kind: string): boolean =>
      only?.some((prefix) => `${kind}.`.startsWith(`${prefix}.`)) ?? kind === CodeActionKind.QuickFix;
    return [
      ...(wanted(CodeActionKind.QuickFix) ? toActions(CodeActionKind.QuickFix, fixesIn(view, range)) : []),
      ...(wanted(FIX_ALL_KIND) ? toActions(FIX_ALL_KIND, unattendedFixes(view.project)) : []),
    ];
  });
  return { codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL_KIND] } };
};
