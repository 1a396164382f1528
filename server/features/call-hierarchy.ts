import { type CallHierarchyItem, type Range, SymbolKind } from 'vscode-languageserver/node';
import { callGraph, type Routine, type Transfer } from '../../core/analysis';
import { statementSpan } from '../../core/assembler/source-map';
import { plural } from '../../core/text/numbers';
import type { Project } from '../workspace/project';
import { member } from '../workspace/settings';
import { routineSpan } from './code-lens';
import { type Feature, locationOf, rangeOf, viewOf } from './feature';

export const callHierarchy: Feature = ({ connection, workspace }) => {
  const itemOf = (project: Project, { name, address, kind, bytes }: Routine): CallHierarchyItem[] => {
    const span = routineSpan(project, address);
    if (!span) return [];
    const { uri, range } = locationOf(workspace, span);
    return [
      {
        name,
        kind: kind === 'routine' ? SymbolKind.Function : SymbolKind.Event,
        detail: plural(bytes, 'byte'),
        uri,
        range,
        selectionRange: range,
        data: { root: project.root },
      },
    ];
  };

  const resolve = (item: CallHierarchyItem): { project: Project; routine: Routine | undefined } => {
    const root = member(item.data, 'root');
    const project = typeof root === 'string' ? workspace.project(root) : viewOf(workspace, item).project;
    return { project, routine: project.routines.find(({ name }) => name === item.name) };
  };

  /** Ranges belong to the caller's file, so a call inside a macro or an include is shown where that is used. */
  const callRanges = (project: Project, { caller, sites }: Transfer): Range[] =>
    sites.flatMap((address) => {
      const statement = project.analysis.map.statementAt(address);
      const file = routineSpan(project, caller.address)?.file;
      let span = statement && statementSpan(statement);
      for (
        let origin = statement?.origin;
        origin && (origin.kind === 'macro' || span?.file !== file);
        origin = origin.parent
      )
        span = origin.at;
      return span && span.file === file ? [rangeOf(span)] : [];
    });

  connection.languages.callHierarchy.onPrepare(({ textDocument, position }) => {
    const { project, file } = viewOf(workspace, textDocument);
    const named = project.occurrences.at(file, position.line, position.character)?.symbol.address;
    const address = named ?? project.analysis.map.statementsOnLine(file, position.line).at(0)?.address ?? -1;
    const routine = project.routines.findLast((candidate) => candidate.address <= address);
    return routine ? itemOf(project, routine) : null;
  });

  connection.languages.callHierarchy.onIncomingCalls(({ item }) => {
    const { project, routine } = resolve(item);
    return callGraph(project.analysis.survey, project.routines)
      .filter(({ callee }) => callee === routine)
      .flatMap((call) => itemOf(project, call.caller).map((from) => ({ from, fromRanges: callRanges(project, call) })));
  });

  connection.languages.callHierarchy.onOutgoingCalls(({ item }) => {
    const { project, routine } = resolve(item);
    return callGraph(project.analysis.survey, project.routines)
      .filter(({ caller }) => caller === routine)
      .flatMap((call) => itemOf(project, call.callee).map((to) => ({ to, fromRanges: callRanges(project, call) })));
  });

  return { callHierarchyProvider: true };
};
