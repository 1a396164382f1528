import { lexLine } from './lexer';
import type { LexedLine } from './syntax';

interface Placed {
  line: number;
}

function moveTo(lexed: LexedLine, line: number): LexedLine {
  if (lexed.line === line) return lexed;
  (lexed as Placed).line = line;
  for (const token of lexed.tokens) (token as Placed).line = line;
  for (const operand of lexed.plainSyntax?.operands ?? []) (operand as Placed).line = line;
  return lexed;
}

/**
 * Lets an editor lex only the lines that changed since a file was last assembled. Lines that moved are renumbered in
 * place, so an assembly made with a cache must be dropped once one of its files has changed.
 */
export class LineCache {
  private readonly files = new Map<string, { readonly blanks: string; readonly lines: LexedLine[] }>();

  /** Gives a function that lexes the lines of `texts`, as `lexLine` does. Call it for each line in order. */
  lexerFor(file: string, blanks: string, texts: readonly string[]): (text: string, line: number) => LexedLine {
    const earlier = this.files.get(file);
    const old = earlier?.blanks === blanks ? earlier.lines : [];
    const lines: LexedLine[] = [];
    this.files.set(file, { blanks, lines });
    const shortest = Math.min(old.length, texts.length);
    let unchanged = 0;
    while (unchanged < shortest && old[unchanged].text === texts[unchanged]) unchanged++;

    return (text, line) => {
      // Past the first change, lines are matched from the end of the file.
      const index = line < unchanged ? line : line + old.length - texts.length;
      const isKnown = line < unchanged || (index >= unchanged && old[index].text === text);
      // A piece of a string keeps all of it alive; with a copy, no line holds on to an old version of the file.
      return (lines[line] = isKnown ? moveTo(old[index], line) : lexLine(` ${text}`.slice(1), file, line, blanks));
    };
  }

  clear(): void {
    this.files.clear();
  }
}
