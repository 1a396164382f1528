import { DIRECTIVES, isDirective } from '../../core/assembler/parse/directive-table';
import { macroHeader, UnbuiltMacros } from '../../core/assembler/parse/macro-header';
import type { LexedLine, ParsedLine, Token } from '../../core/assembler/parse/syntax';
import { rangeWords } from '../../core/expressions/bounds';
import { isMnemonic } from '../../core/isa/table';
import { symbolWords } from './occurrences';
import type { Project } from './project';
import type { TypedLine } from './typed-lines';

/** A name that the assembler has not tied to a symbol, but would under other conditions. */
export interface UnresolvedName {
  readonly token: Token;
  /** Which kind of name it can be. Macros and symbols have separate tables, and an operand may be either. */
  readonly role: 'symbol' | 'macro' | 'operand';
  readonly isDefinition: boolean;
}

function operandWords({ operation, operands }: ParsedLine): Token[] {
  const name = operation?.lower ?? '';
  if (isDirective(name) && DIRECTIVES[name].operands === 'text') return [];
  const tokens = operands.flatMap((operand) => operand.tokens).slice(name === '.ifc' ? 1 : 0);
  const isMark = (index: number): boolean =>
    name === '.def' && index > 0 && index === tokens.length - 1 && tokens[index].lower === 'm';
  return tokens.filter(
    (_, index) => tokens[index - 1]?.kind !== 'join' && tokens[index + 1]?.kind !== 'join' && !isMark(index),
  );
}

function annotatedWords({ text, commentStart, file, line }: LexedLine): Token[] {
  if (commentStart < 0 || !text.includes('@', commentStart)) return [];
  const wordsAfter = (pattern: RegExp): Token[] =>
    [...text.slice(commentStart).matchAll(pattern)].flatMap(({ index, 1: keyword, 2: rest }) =>
      symbolWords(rangeWords({ file, line }, rest, commentStart + index + keyword.length)),
    );
  return [
    ...wordsAfter(/(?<!\w)(@assert\b|@always\b|@set\b(?=[^@]*=))([^@]*)/gi),
    ...wordsAfter(/(?<!\w)(@loop\s+)(\w+(?:\s*\.\.\s*\w+)?)/gi),
  ];
}

function namesIn(lines: readonly TypedLine[], { assembly, analysis }: Project): UnresolvedName[] {
  const macros = new UnbuiltMacros(({ text }) => assembly.lookup(text)?.name === text);
  const names: UnresolvedName[] = [];
  const add = (token: Token | undefined, role: UnresolvedName['role'], isDefinition = false): void => {
    if (token?.kind === 'word' && !macros.isParameter(token)) names.push({ token, role, isDefinition });
  };
  for (const { lexed, syntax } of lines) {
    const { label, operation } = syntax;
    if (operation?.lower === '.macro') {
      const header = macroHeader(syntax);
      add(header.name, 'macro', true);
      macros.enter(header);
      continue;
    }
    add(label, 'symbol', true);
    if (operation && !isMnemonic(operation.lower)) add(operation, 'macro');
    // In a macro call that was expanded, the expansion has already found the symbols. Another argument, such as `b`,
    // may just be the end of `dr'port`.
    const isExpanded = analysis.map.statementsOnLine(lexed.file, lexed.line).some(({ kind }) => kind === 'macro-call');
    for (const word of operandWords(syntax))
      if (!isExpanded || !assembly.lookup(word.text)) add(word, operation?.lower === '.endm' ? 'macro' : 'operand');
    for (const word of annotatedWords(lexed)) add(word, 'symbol');
    if (operation?.lower === '.endm') macros.leave();
  }
  return names;
}

/**
 * All the names in files that only a skipped branch includes, and the names in other files that resolve to no symbol in
 * this build.
 */
export function unresolvedNames(files: readonly (readonly TypedLine[])[], project: Project): UnresolvedName[] {
  const isResolved = ({ file, line, start }: Token): boolean =>
    project.occurrences.onLine(file, line).some(({ token }) => token.start === start);
  return files.flatMap((lines) => namesIn(lines, project)).filter(({ token }) => !isResolved(token));
}
