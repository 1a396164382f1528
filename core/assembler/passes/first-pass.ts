import type { Diagnostic, ExpansionSite } from '../../diagnostics/diagnostic';
import { isMnemonic } from '../../isa/table';
import { LIMITS } from '../../text/limits';
import { fileName, type Span } from '../../text/source-file';
import type { Statement, StatementKind } from '../assembly';
import type { AssemblyContext } from '../context';
import { Conditionals, isConditional } from '../directives/conditionals';
import { reportUsage } from '../directives/handler';
import { HANDLERS } from '../directives/handlers';
import { resolveInclude } from '../directives/includes';
import { type DraftStatement, type DraftSymbol, type Macro, NONE } from '../draft';
import { assembleInstruction } from '../instructions/instructions';
import { defineLabel, reportIndentedLabel } from '../symbols/labels';
import { defineMacro, macroEnds } from '../macros/macro-definition';
import { Expansion } from '../macros/macro-expansion';
import { definesName, DIRECTIVES, type DirectiveName, isDirective } from '../parse/directive-table';
import { parseLine } from '../parse/parse-line';
import type { LexedLine, Token } from '../parse/syntax';
import { PROGRAM_TOO_LARGE, readLines } from './source-lines';
import { chainOf, macroCalls } from '../source-map';
import { reportUnknownOperation } from '../symbols/unknown-names';

/** The lines of one file or one macro expansion, while they are being read. */
interface Frame {
  readonly lines: readonly LexedLine[];
  readonly origin: ExpansionSite | undefined;
  readonly expansion?: Expansion;
  readonly conditionals: Conditionals;
  next: number;
  macroEnds?: Map<number, number>;
  /** Set by `.end` and `.mexit`. */
  finished?: boolean;
}

/** Reads the program in order, through includes, conditionals and macros, and gives every statement its address. */
export class FirstPass {
  private abandoned: Diagnostic | undefined;
  private readonly linesByFile = new Map<string, readonly LexedLine[] | undefined>();
  private readonly frames: Frame[] = [];
  private tokenCount = 0;

  constructor(private readonly context: AssemblyContext) {}

  /** Returns the limit that stopped the pass, if one did. Most of the program is missing then. */
  run(): Diagnostic | undefined {
    const { root } = this.context;
    this.enterFile(root, { file: root, line: 0, start: 0, end: 0 });
    for (let frame = this.frames.at(-1); frame && !this.abandoned; frame = this.frames.at(-1)) {
      if (frame.next < frame.lines.length) this.readLine(frame);
      else if (!this.frames.pop()?.finished) frame.conditionals.checkClosed();
    }
    return this.abandoned;
  }

  private readonly isMacro = (name: Token): boolean => this.context.symbols.macros.has(name.lower);

  private abandon(statement: Statement, at: Span, message: string): void {
    this.abandoned ??= { code: 'limit', severity: 'error', message, span: at, origin: statement.origin };
  }

  private enter(lines: readonly LexedLine[], origin: ExpansionSite | undefined, expansion?: Expansion): void {
    this.frames.push({ lines, origin, expansion, conditionals: new Conditionals(this.context), next: 0 });
  }

  private enterFile(path: string, at: Span, statement?: Statement): void {
    if (!this.linesByFile.has(path)) this.linesByFile.set(path, readLines(this.context, path, at, statement));
    const lines = this.linesByFile.get(path);
    if (lines) this.enter(lines, statement && { kind: 'include', name: path, at, parent: statement.origin });
  }

  private nextLine(frame: Frame): LexedLine {
    const line = frame.lines[frame.next++];
    return frame.expansion ? frame.expansion.substitute(line, frame.conditionals.active && !frame.finished) : line;
  }

  private addStatement(lexed: LexedLine, origin: ExpansionSite | undefined, kind: StatementKind): DraftStatement {
    const { statements, location } = this.context;
    const { file, line, text, commentStart } = lexed;
    const statement: DraftStatement = {
      index: statements.length,
      file,
      line,
      origin,
      text,
      commentStart,
      syntax: parseLine(lexed, this.isMacro),
      kind,
      address: location.address,
      size: 0,
      bytes: NONE,
      form: undefined,
      values: NONE,
      target: undefined,
      targetAddress: undefined,
    };
    statements.push(statement);
    this.tokenCount += statement.syntax.weight + (origin ? text.length >> 6 : 0);
    if (statements.length > LIMITS.lines || this.tokenCount > LIMITS.tokens) {
      this.abandon(statement, { file, line, start: 0, end: text.length }, PROGRAM_TOO_LARGE);
    }
    return statement;
  }

  private readLine(frame: Frame): void {
    const { context } = this;
    const line = this.nextLine(frame);
    const statement = this.addStatement(line, frame.origin, 'skipped');
    if (frame.finished || this.abandoned) return;
    const { label, colon, operation } = statement.syntax;
    const steers = operation?.kind === 'directive' && isConditional(operation.lower);
    if (!(steers ? frame.conditionals.follow(statement, operation) : frame.conditionals.active)) return;

    if (label && !colon && !line.startsInColumnOne) reportIndentedLabel(context, statement, label);
    if (operation?.kind === 'directive' && isDirective(operation.lower))
      return this.directive(frame, statement, operation, operation.lower);
    defineLabel(context, statement);
    if (!operation) statement.kind = 'blank';
    else if (operation.kind === 'word' && isMnemonic(operation.lower))
      assembleInstruction(context, statement, operation);
    else {
      const symbol = context.symbols.macros.find(operation.text, operation.lower);
      if (symbol?.macro) this.callMacro(statement, operation, symbol, symbol.macro);
      else this.brokenLine(statement, operation);
    }
  }

  private brokenLine(statement: DraftStatement, token: Token): void {
    const { report, symbols, later } = this.context;
    statement.kind = 'broken';
    if (token.kind === 'word' || token.kind === 'directive')
      later.push(() => reportUnknownOperation(token, statement, symbols, report));
    else {
      const message =
        token.problem ??
        `Expected an instruction, a directive or a macro, not '${token.text}'. A comment starts with ';'.`;
      report.add(statement.text.length > LIMITS.lineLength ? 'limit' : 'syntax', statement, token, message);
    }
  }

  private directive(frame: Frame, statement: DraftStatement, token: Token, name: DirectiveName): void {
    const { context } = this;
    statement.kind = 'directive';
    const moves = name === '.org' || name === '.section';
    if (!moves && !definesName(name)) defineLabel(context, statement);
    if (DIRECTIVES[name].operands === 'none' && statement.syntax.operands.length > 0)
      reportUsage(context, statement, token);
    HANDLERS[name]?.(context, statement, token);
    if (moves) {
      // A label on an .org or .section line gets the new address, while `$` in its operand still means the old address.
      const arrival = { ...statement, address: context.location.address };
      context.statements[statement.index] = arrival;
      defineLabel(context, arrival);
    } else if (name === '.input') this.include(statement, token);
    else if (name === '.macro') this.macroDefinition(frame, statement, token);
    else if (name === '.endm')
      context.report.add('unbalanced-block', statement, token, 'This .endm has no .macro before it.');
    else if (name === '.mexit' && !frame.expansion)
      context.report.add('unbalanced-block', statement, token, '.mexit belongs inside a macro.');
    else if (name === '.mexit') frame.finished = true;
    else if (name === '.end')
      for (const open of this.frames.slice(this.frames.findLastIndex(({ expansion }) => !expansion)))
        open.finished = true;
  }

  private include(statement: Statement, directive: Token): void {
    const path = resolveInclude(this.context, statement, directive);
    if (path === undefined) return;
    const at = statement.syntax.operands[0];
    const open = [this.context.root, ...chainOf(statement.origin, 'include').map(({ name }) => name)];
    // A file may include itself once inside an .ifc guard. Any other self-inclusion is a cycle.
    if (open.filter((file) => file === path).length > 1 || (open.includes(path) && !this.isGuarded())) {
      this.context.report.add('include-cycle', statement, at, `${fileName(path)} includes itself.`);
    } else if (open.length > LIMITS.includeDepth)
      this.abandon(statement, at, `Includes may nest ${LIMITS.includeDepth} deep at most.`);
    else this.enterFile(path, at, statement);
  }

  private isGuarded(): boolean {
    return this.frames.some(({ conditionals }) => conditionals.isOpen);
  }

  private macroDefinition(frame: Frame, statement: Statement, directive: Token): void {
    const { context } = this;
    const end = (frame.macroEnds ??= macroEnds(frame.lines)).get(frame.next - 1);
    if (end === undefined)
      return context.report.add('unbalanced-block', statement, directive, 'This .macro has no .endm.');
    const body: LexedLine[] = [];
    const macro = defineMacro(context, statement, directive, body)?.macro;
    while (frame.next <= end && !this.abandoned) {
      const line = this.nextLine(frame);
      const inner = this.addStatement(line, frame.origin, frame.next > end ? 'directive' : 'macro-body');
      if (macro) context.macroBodies.set(inner, macro);
      // A label on the .endm line marks the end of each expansion.
      if (frame.next <= end) body.push(line);
      else if (inner.syntax.label)
        body.push({ ...line, tokens: line.tokens.slice(0, inner.syntax.colon ? 2 : 1), plainSyntax: undefined });
    }
  }

  private callMacro(statement: DraftStatement, at: Token, symbol: DraftSymbol, macro: Macro): void {
    statement.kind = 'macro-call';
    if (macroCalls(statement).length >= LIMITS.macroDepth) {
      return this.abandon(
        statement,
        at,
        `Macros may nest ${LIMITS.macroDepth} deep at most. Does '${symbol.name}' call itself without end?`,
      );
    }
    this.tokenCount += macro.parameters.length;
    const origin: ExpansionSite = { kind: 'macro', name: symbol.name, at, parent: statement.origin };
    this.enter(macro.body, origin, new Expansion(this.context, statement, macro));
  }
}
