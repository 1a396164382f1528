import { DEFAULT_DEVICE } from '../devices/catalog';
import type { Device } from '../devices/device';
import { Reporter } from '../diagnostics/reporter';
import type { Fill, RomImage } from '../image/rom-image';
import { PAGE_SIZE, PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import type { FileReader, SourceFile, Span } from '../text/source-file';
import type { AssembleOptions, Include, Statement } from './assembly';
import { type Binding, type DraftStatement, fixedSymbol, type Macro } from './draft';
import { Evaluator } from './values/evaluator';
import { LocationCounter } from './location';
import { type ExpressionSyntax, parseExpression } from './parse/parse-expression';
import { ParseProblem } from './parse/problem';
import type { Expression, Operand, Token } from './parse/syntax';
import { SymbolTable } from './symbols/symbol-table';

/**
 * A run of statements that fill ROM one after another, with their section and the address that they must stay below.
 */
export interface StatementBlock {
  readonly statements: Statement[];
  readonly section: number | undefined;
  readonly end: number;
}

/** The state of one assembly. The first pass reads lines and fixes addresses; what needs all symbols waits in `later`. */
export class AssemblyContext implements ExpressionSyntax {
  readonly debugger = false;
  readonly report = new Reporter();
  readonly symbols = new SymbolTable();
  readonly evaluator = new Evaluator(this.symbols, this.report);
  readonly location = new LocationCounter();
  readonly statements: DraftStatement[] = [];
  readonly placements: StatementBlock[] = [];
  readonly fills: Fill[] = [];
  readonly bindings: Binding[] = [];
  readonly files = new Map<string, SourceFile>();
  readonly includes: Include[] = [];
  readonly foundIncludes = new Map<string, string | undefined>();
  readonly later: (() => void)[] = [];
  /** Checks that must wait until the image is complete. */
  readonly imageChecks: ((image: RomImage) => void)[] = [];
  /** The macro that each line of a macro's body belongs to. */
  readonly macroBodies = new Map<Statement, Macro>();
  /** Macro arguments that are passed as their value. */
  readonly evaluatedArguments: { readonly call: Statement; readonly tokens: readonly Token[] }[] = [];
  /** Tokens such as the `m` of `.def`, which the search for references must not take for symbols. */
  readonly keywords = new Set<Token>();
  device: Device = DEFAULT_DEVICE;
  declared: { device: Device; at: Span } | undefined;
  /** The device that a missing stock register file is named after. */
  stockDevice: Device | undefined;
  romSize: number | undefined;
  dataBank: number | undefined;
  openWindow: Statement | undefined;
  hasGuards = false;
  /**
   * The error of the latest `.pin`, and the index of the `.org` or `.window` above it. One shift is then reported only
   * once.
   */
  pinShift: { readonly shift: number; readonly origin: number } | undefined;

  constructor(
    readonly root: string,
    readonly reader: FileReader,
    readonly options: AssembleOptions,
  ) {
    for (const [name, value] of Object.entries(options.defines ?? {}))
      this.symbols.own.add(fixedSymbol(name, 'constant', value));
    this.chooseDevice();
  }

  /** Call after a change to `declared`, `stockDevice` or `romSize`. */
  chooseDevice(): void {
    const chosen = this.options.device ?? this.declared?.device ?? this.options.defaultDevice ?? DEFAULT_DEVICE;
    const size = chosen.generic ? this.romSize : undefined;
    // Devices under 4K keep their ROM at the top, where the vectors are.
    const rom = size && {
      ...chosen.rom,
      start: Math.max(0, PROGRAM_SPACE_SIZE - size),
      end: Math.max(PROGRAM_SPACE_SIZE, Math.ceil(size / PAGE_SIZE) * PAGE_SIZE),
    };
    this.device = rom ? { ...chosen, rom } : chosen;
    const stock = this.stockDevice ? [this.stockDevice] : [];
    this.symbols.predefineFrom(chosen.generic ? [...stock, chosen] : [chosen, ...stock]);
  }

  get likelyDevice(): Device {
    return this.device.name === DEFAULT_DEVICE.name ? (this.stockDevice ?? this.device) : this.device;
  }

  get deviceSetting(): '.vers' | '--device' {
    return this.options.isOfImage ? '--device' : '.vers';
  }

  encodingOf(file: string): string {
    return this.files.get(file)?.encoding ?? 'utf8';
  }

  /** Returns the result, or reports it and returns undefined if it is a Problem. */
  accept<T>(result: T | ParseProblem, statement: Statement): T | undefined {
    if (!(result instanceof ParseProblem)) return result;
    this.report.add(result.code, statement, result.span, result.message);
    return undefined;
  }

  parse(operand: Operand, statement: Statement): Expression | undefined {
    return this.accept(parseExpression(operand.tokens, operand, this), statement);
  }

  /**
   * Evaluates an operand in the first pass, using only the symbols above it. `decides` says why it cannot wait, for the
   * error message.
   */
  valueNow(operand: Operand, statement: Statement, decides: string): number | undefined {
    const expression = this.parse(operand, statement);
    if (!expression) return undefined;
    const early = this.evaluator.value(expression, statement);
    this.later.push(() => {
      const final = this.evaluator.value(expression, statement);
      if (final === undefined || final === early) return;
      this.report.add(
        'forward-reference',
        statement,
        operand,
        `This decides ${decides}, so its symbols must be defined above it.`,
      );
    });
    return early;
  }

  /** Gives the statement the next `size` bytes of ROM. */
  place(statement: DraftStatement, size: number): void {
    statement.size = size;
    this.location.address += size;
    const { section, end } = this.location;
    const last = this.placements.at(-1);
    if (last?.end === end && last.section === section) last.statements.push(statement);
    else this.placements.push({ statements: [statement], section, end });
  }
}
