import { type DocumentSymbol, SymbolKind } from 'vscode-languageserver/node';
import type { SymbolInfo } from '../../core/assembler/assembly';
import type { Token } from '../../core/assembler/parse/syntax';
import { fallsThrough } from '../../core/isa/form';
import { hex } from '../../core/text/numbers';
import type { Project } from '../workspace/project';
import { rangeOf, type View } from './feature';

type Defined = SymbolInfo & { readonly definition: Token };

export function definedSymbols({ assembly }: Project): Defined[] {
  return assembly.symbols.filter(
    (symbol): symbol is Defined => symbol.definition !== undefined && !symbol.definition.synthetic,
  );
}

export function kindOf({ analysis }: Project, { kind, address = -1 }: SymbolInfo): SymbolKind {
  if (kind === 'label')
    return analysis.map.statementAt(address)?.kind === 'data' ? SymbolKind.Array : SymbolKind.Function;
  return kind === 'macro' ? SymbolKind.Method : kind === 'constant' ? SymbolKind.Constant : SymbolKind.Variable;
}

/** The last line of what a label or a macro names: it runs until `limit`, a change of address, or `.endm`. */
function lastLineOf({ project, file }: View, { definition, kind }: Defined, limit: number): number {
  let last = definition.line;
  if (kind !== 'label' && kind !== 'macro') return last;
  for (let line = last + 1; line < limit; line++) {
    const statement = project.analysis.map.statementsOnLine(file, line).at(0);
    if (kind === 'macro' && statement?.kind !== 'macro-body')
      return statement?.syntax.operation?.lower === '.endm' ? line : last;
    const operation = statement?.syntax.operation?.lower;
    if (kind === 'label' && (operation === '.org' || operation === '.section' || operation === '.block')) break;
    if (
      statement &&
      (statement.size > 0 ||
        statement.kind === 'macro-call' ||
        (kind === 'label' && statement.kind === 'blank' && statement.syntax.label))
    )
      last = line;
  }
  return last;
}

/** Whether code that never runs is entered from the routine that starts at `head`, by a jump or by falling in. */
function isEnteredFrom({ analysis: { map } }: Project, head: number, address: number): boolean {
  let isNearest = true;
  for (let place = address - 1; place >= head; place--) {
    const { form, targetAddress } = map.statementAt(place) ?? {};
    if (!form) continue;
    const fallsIn = isNearest && fallsThrough(form);
    if (fallsIn || (targetAddress === address && form.flow !== 'call')) return true;
    isNearest = false;
  }
  return address === head;
}

/** Each routine with the labels inside it, and each other label or macro alone. */
function groupsOf(view: View, blocks: readonly Defined[]): Defined[][] {
  const { project } = view;
  const entries = new Set(project.routines.map(({ address }) => address));
  const isCode = (symbol: Defined): boolean => kindOf(project, symbol) === SymbolKind.Function;
  const runs = ({ address = -1 }: Defined): boolean => project.analysis.survey.reaches(address);
  const adjoins = blocks.map((symbol, index) => {
    const { line } = symbol.definition;
    const previous = index > 0 ? blocks[index - 1] : undefined;
    const isInner = isCode(symbol) && !entries.has(symbol.address ?? -1);
    return isInner && !!previous && isCode(previous) && lastLineOf(view, previous, line + 1) === line;
  });
  // Unreachable code belongs to the routine around it. It only counts as a routine of its own if it comes after that
  // routine's end.
  const isEnclosed = blocks.map(runs);
  for (let index = blocks.length - 2; index >= 0; index--)
    isEnclosed[index] ||= adjoins[index + 1] && isEnclosed[index + 1];
  const groups: Defined[][] = [];
  blocks.forEach((symbol, index) => {
    const group = adjoins[index] ? groups.at(-1) : undefined;
    const head = group?.[0].address ?? -1;
    const belongs = (): boolean =>
      (isEnclosed[index] && entries.has(head)) || (!runs(symbol) && isEnteredFrom(project, head, symbol.address ?? -1));
    if (group && belongs()) group.push(symbol);
    else groups.push([symbol]);
  });
  return groups;
}

/** Puts a name into the innermost symbol around it, or beside them all. */
function insert(symbols: DocumentSymbol[], name: DocumentSymbol): void {
  const { line } = name.range.start;
  const index = symbols.findLastIndex(({ range }) => range.start.line <= line);
  if (index >= 0 && symbols[index].range.end.line > line) insert((symbols[index].children ??= []), name);
  else symbols.splice(index + 1, 0, name);
}

/** Routines hold the labels, constants and variables that lie inside them. */
export function outlineOf(view: View): DocumentSymbol[] {
  const { project, file } = view;
  const own = definedSymbols(project)
    .filter(({ definition }) => definition.file === file)
    .sort((left, right) => left.definition.line - right.definition.line);
  const isBlock = ({ kind }: Defined): boolean => kind === 'label' || kind === 'macro';
  const groups = groupsOf(view, own.filter(isBlock));

  const toSymbol = (symbol: Defined, limit: number, children?: DocumentSymbol[]): DocumentSymbol => {
    const { name, definition, value, kind } = symbol;
    const last = lastLineOf(view, symbol, limit);
    const range = {
      start: { line: definition.line, character: 0 },
      end: { line: last, character: view.lineText(last).length },
    };
    return {
      name,
      kind: kindOf(project, symbol),
      detail: value === undefined ? undefined : hex(value, kind === 'label' ? 3 : 2),
      range,
      selectionRange: rangeOf(definition),
      children,
    };
  };
  const outline = groups.map(([head, ...inner], index) => {
    const limit = groups.at(index + 1)?.[0].definition.line ?? project.analysis.map.lineCount(file);
    const children = inner.map((symbol, position) =>
      toSymbol(symbol, inner.at(position + 1)?.definition.line ?? limit),
    );
    return toSymbol(head, head.kind === 'macro' ? Infinity : limit, children);
  });
  for (const symbol of own) if (!isBlock(symbol)) insert(outline, toSymbol(symbol, 0, []));
  return outline;
}
