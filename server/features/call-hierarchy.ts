import { type CallHierarchyItem, type Range, SymbolKind } from 'vscode-languageserver/node';
import type { FlowNode } from '../../core/analysis/flow/graph';
import type { Routine } from '../../core/analysis/routines';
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
  const callRanges = (project: Project, caller: Routine, calls: readonly FlowNode[]): Range[] =>
    calls.flatMap(({ address }) => {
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

  const callsTo = (caller: Routine, callee: Routine | undefined): FlowNode[] =>
    caller.calls.filter(({ target }) => target === callee?.address);

  connection.languages.callHierarchy.onPrepare(({ textDocument, position }) => {
    const { project, file } = viewOf(workspace, textDocument);
    const named = project.occurrences.at(file, position.line, position.character)?.symbol.address;
    const address = named ?? project.analysis.map.statementsOnLine(file, position.line).at(0)?.address ?? -1;
    const routine = project.routines.findLast((candidate) => candidate.address <= address);
    return routine ? itemOf(project, routine) : null;
  });

  connection.languages.callHierarchy.onIncomingCalls(({ item }) => {
    const { project, routine } = resolve(item);
    const callers = project.routines.filter((caller) => callsTo(caller, routine).length > 0);
    return callers.flatMap((caller) =>
      itemOf(project, caller).map((from) => ({
        from,
        fromRanges: callRanges(project, caller, callsTo(caller, routine)),
      })),
    );
  });

  connection.languages.callHierarchy.onOutgoingCalls(({ item }) => {
    const { project, routine } = resolve(item);
    if (!routine) return [];
    const callees = project.routines.filter((callee) => callsTo(routine, callee).length > 0);
    return callees.flatMap((callee) =>
      itemOf(project, callee).map((to) => ({ to, fromRanges: callRanges(project, routine, callsTo(routine, callee)) })),
    );
  });

  return { callHierarchyProvider: true };
};
