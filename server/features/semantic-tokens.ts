import { type SemanticTokens, SemanticTokensBuilder } from 'vscode-languageserver/node';
import type { SymbolKind } from '../../core/assembler/assembly';
import { isRegisterName } from '../../core/isa/registers';
import { type Feature, type View, viewOf } from './feature';

const tokenTypes = ['function', 'variable', 'macro', 'parameter', 'property', 'enumMember', 'comment'];
const tokenModifiers = ['declaration', 'readonly', 'defaultLibrary', 'inactive'];
const [DECLARATION, READONLY, DEFAULT_LIBRARY, INACTIVE] = [1, 2, 4, 8];

const TYPES: Readonly<Record<SymbolKind, string>> = {
  label: 'function',
  constant: 'variable',
  variable: 'variable',
  macro: 'macro',
  parameter: 'parameter',
  register: 'property',
  bit: 'enumMember',
};

/** A line of a macro is never faded: another call may assemble it. */
export function isSkipped({ project, file }: View, line: number): boolean {
  const statements = project.analysis.map.statementsOnLine(file, line);
  return statements.length > 0 && statements.every(({ kind }) => kind === 'skipped');
}

export function semanticTokensOf(view: View): SemanticTokens {
  const { project, file } = view;
  const builder = new SemanticTokensBuilder();
  for (let line = 0; line < project.analysis.map.lineCount(file); line++) {
    if (isSkipped(view, line)) {
      const { length } = view.lineText(line);
      if (length > 0) builder.push(line, 0, length, tokenTypes.indexOf('comment'), INACTIVE);
      continue;
    }
    let end = 0;
    for (const { token, symbol, isDefinition } of project.occurrences
      .onLine(file, line)
      .toSorted((left, right) => left.token.start - right.token.start)) {
      // The TextMate grammar already colours the CPU's registers.
      if (token.synthetic || token.start < end || isRegisterName(token.lower)) continue;
      const modifiers =
        (isDefinition ? DECLARATION : 0) |
        (symbol.kind === 'constant' ? READONLY : 0) |
        (symbol.definition ? 0 : DEFAULT_LIBRARY);
      builder.push(line, token.start, token.end - token.start, tokenTypes.indexOf(TYPES[symbol.kind]), modifiers);
      end = token.end;
    }
  }
  return { data: builder.build().data };
}

export const semanticTokens: Feature = ({ connection, workspace }) => {
  connection.languages.semanticTokens.on(({ textDocument }) => semanticTokensOf(viewOf(workspace, textDocument)));
  return { semanticTokensProvider: { legend: { tokenTypes, tokenModifiers }, full: true } };
};
