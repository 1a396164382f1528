import type { Statement, SymbolInfo } from '../assembler/assembly';
import type { Token } from '../assembler/parse/syntax';
import type { Diagnostic } from '../diagnostics/diagnostic';
import type { Span } from '../text/source-file';
import type { Range } from './bounds';

export interface FirmwareTest {
  readonly name: string;
  readonly label: SymbolInfo;
  readonly at: Span;
  /** The physical address of the label. */
  readonly address: number;
}

/** An `@always`. */
export interface Invariant {
  readonly text: string;
  readonly at: Span;
  /** The tokens of the expression, which are known to compile. */
  readonly written: readonly Token[];
  readonly statement: Statement;
}

export interface Assertion extends Invariant {
  /** The instructions after which the assertion is checked: a single one, or all those of a macro call. */
  readonly after: readonly Statement[];
}

/** A stimulus file that is a test of the whole program. */
export interface Scenario {
  /** The file, from the folder of the source that names it. */
  readonly name: string;
  readonly at: Span;
}

/** An assignment that a test makes before an instruction runs. */
export interface Preset {
  readonly target: string;
  readonly value: string;
  /** The physical address of the instruction. */
  readonly address: number;
  readonly at: Span;
  readonly statement: Statement;
}

/** How often the first line of a loop runs, each time that the loop is entered. */
export interface LoopAnnotation extends Range {
  /** Set if the annotation gives a time instead of a count: the time from entering the loop to leaving it. */
  readonly seconds: Range | undefined;
  /** The physical address of the handler's first instruction. */
  readonly address: number;
  readonly at: Span;
  readonly statement: Statement;
}

/** The least time between two requests for the handler that starts at an instruction. */
export interface RateAnnotation {
  readonly seconds: number;
  /** The physical address of the loop's first instruction. */
  readonly address: number;
  readonly at: Span;
  readonly statement: Statement;
}

/**
 * The tokens of an annotation that can name symbols. A bit name that the program defines, as in `status.READY`, is a
 * word token of its own.
 */
export interface Mention {
  readonly tokens: readonly Token[];
  readonly statement: Statement;
}

/** What the comments say with `@test`, `@scenario`, `@assert`, `@always`, `@set`, `@loop`, `@every` and `@allow`. */
export interface Annotations {
  readonly tests: readonly FirmwareTest[];
  readonly assertions: readonly Assertion[];
  readonly invariants: readonly Invariant[];
  readonly scenarios: readonly Scenario[];
  readonly presets: readonly Preset[];
  readonly loops: readonly LoopAnnotation[];
  readonly rates: readonly RateAnnotation[];
  readonly mentions: readonly Mention[];
  readonly diagnostics: readonly Diagnostic[];
  isAllowed(code: string, line: Pick<Span, 'file' | 'line'>): boolean;
  allowsAnywhere(code: string): boolean;
}
