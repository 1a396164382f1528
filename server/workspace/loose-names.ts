import type { Assembly } from '../../core/assembler/assembly';
import { DIRECTIVES, isDirective } from '../../core/assembler/parse/directive-table';
import { lexLine } from '../../core/assembler/parse/lexer';
import { macroHeader, UnbuiltMacros } from '../../core/assembler/parse/macro-header';
import { parseLine } from '../../core/assembler/parse/parse-line';
import type { ParsedLine, Token } from '../../core/assembler/parse/syntax';
import { isMnemonic } from '../../core/isa/table';
import { beforeEndMark, splitLines } from '../../core/text/source-file';
import type { Project } from './project';
import type { Workspace } from './workspace';

/** A name that the assembler has not tied to a symbol, but would under other conditions. */
export interface LooseName {
  readonly token: Token;
  /** Macros have names of their own. An operand may be either. */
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

function namesIn(lines: readonly ParsedLine[], assembly: Assembly): LooseName[] {
  const macros = new UnbuiltMacros(({ text }) => assembly.lookup(text)?.name === text);
  const names: LooseName[] = [];
  const add = (token: Token | undefined, role: LooseName['role'], isDefinition = false): void => {
    if (token?.kind === 'word' && !macros.isParameter(token)) names.push({ token, role, isDefinition });
  };
  for (const line of lines) {
    const { label, operation } = line;
    if (operation?.lower === '.macro') {
      const header = macroHeader(line);
      add(header.name, 'macro', true);
      macros.enter(header);
      continue;
    }
    add(label, 'symbol', true);
    if (operation && !isMnemonic(operation.lower)) add(operation, 'macro');
    for (const word of operandWords(line)) add(word, operation?.lower === '.endm' ? 'macro' : 'operand');
    if (operation?.lower === '.endm') macros.leave();
  }
  return names;
}

/** The names in files that only a skipped branch includes, and those in the other files that mean nothing now. */
export function looseNames({ graph, files }: Workspace, project: Project): LooseName[] {
  const { assembly, occurrences } = project;
  const dormant = [...graph.membersOf(project.root)].flatMap((file) => {
    const source = project.has(file) ? undefined : files.read(file);
    const texts = source && 'text' in source ? splitLines(beforeEndMark(source.text)) : [];
    return namesIn(
      texts.map((text, line) => parseLine(lexLine(text, file, line), () => false)),
      assembly,
    );
  });
  // The arguments of a call show in its expansion.
  const lines = assembly.statements.map(({ kind, syntax }) =>
    kind === 'macro-call' ? { ...syntax, operands: [] } : syntax,
  );
  const unresolved = namesIn(lines, assembly).filter(
    ({ token }) => !occurrences.onLine(token.file, token.line).some((known) => known.token.start === token.start),
  );
  return [...unresolved, ...dormant];
}
