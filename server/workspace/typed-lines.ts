import { macroEnds } from '../../core/assembler/macros/macro-definition';
import { lexFile } from '../../core/assembler/parse/lexer';
import { macroHeader } from '../../core/assembler/parse/macro-header';
import { parseLine } from '../../core/assembler/parse/parse-line';
import type { LexedLine, ParsedLine, Token } from '../../core/assembler/parse/syntax';
import type { ReadFailure, SourceFile } from '../../core/text/source-file';
import type { Project } from './project';
import type { Workspace } from './workspace';

export interface TypedLine {
  readonly lexed: LexedLine;
  readonly syntax: ParsedLine;
}

const linesOf = (source: SourceFile | ReadFailure): LexedLine[] => ('text' in source ? lexFile(source) : []);

/**
 * The lines of each file that a program may include, read as if every branch were taken and no macro expanded. `lexed`
 * is a cache, so that an include which several programs share is lexed once for each request.
 */
export function typedFiles(
  { roots, files }: Workspace,
  { root, assembly }: Project,
  lexed: Map<string, LexedLine[]>,
): TypedLine[][] {
  const lexedFiles = [...new Set([...assembly.files.keys(), ...roots.graph.membersOf(root)])].map((file) => {
    const lines = lexed.get(file) ?? linesOf(assembly.files.get(file) ?? files.read(file));
    lexed.set(file, lines);
    return lines;
  });
  const headers = lexedFiles.flat().filter(({ tokens }) => tokens.some(({ lower }) => lower === '.macro'));
  const macros = new Set(headers.map((line) => macroHeader(parseLine(line, () => false)).name?.lower));
  const isMacro = ({ lower }: Token): boolean => macros.has(lower);
  return lexedFiles.map((lines) => lines.map((line) => ({ lexed: line, syntax: parseLine(line, isMacro) })));
}

export interface TypedMacro {
  readonly name: string;
  readonly parameters: readonly Token[];
  /** The tokens after the macro's name, up to its `.endm`. */
  readonly tokens: readonly Token[];
}

/** The macros that hold one of the places. */
export function macrosAround(
  files: readonly (readonly TypedLine[])[],
  isPlace: (token: Token) => boolean,
): TypedMacro[] {
  return files.flatMap((lines) => {
    const ends = macroEnds(lines.map(({ lexed }) => lexed));
    return [...ends].flatMap(([first, last]) => {
      const { name, rest } = macroHeader(lines[first].syntax);
      const tokens = [...rest, ...lines.slice(first + 1, last + 1).flatMap(({ lexed }) => lexed.tokens)];
      return name && tokens.some(isPlace) ? [{ name: name.text, parameters: rest, tokens }] : [];
    });
  });
}
