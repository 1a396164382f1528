import type { BitField, Device, Register } from '../devices/device';
import type { Diagnostic, ExpansionSite } from '../diagnostics/diagnostic';
import type { RomImage } from '../image/rom-image';
import type { Form } from '../isa/form';
import type { SourceFile, Span } from '../text/source-file';
import type { LineCache } from './parse/line-cache';
import type { ParsedLine, Token } from './parse/syntax';

export interface AssembleOptions {
  /** A device chosen from outside the source. It overrides `.vers`. */
  readonly device?: Device;
  /** The device to use when there is no `.vers`. */
  readonly defaultDevice?: Device;
  readonly includePaths?: readonly string[];
  readonly defines?: Readonly<Record<string, number>>;
  readonly jumpMargin?: number;
  /** The source is the listing of an image, which the user cannot edit. */
  readonly isOfImage?: boolean;
  readonly cache?: LineCache;
}

/**
 * `reserve` is `.block`. `macro-body` is a line between `.macro` and `.endm`, and `skipped` one in a branch not taken
 * or after `.end`: neither is assembled. `blank` may still hold a label or a comment. `broken` could not be understood.
 */
export type StatementKind =
  'instruction' | 'data' | 'reserve' | 'directive' | 'macro-call' | 'macro-body' | 'skipped' | 'blank' | 'broken';

/** One line each time the assembler meets it: a line of a macro gives one statement for every expansion. */
export interface Statement {
  /** Its position in `Assembly.statements`. */
  readonly index: number;
  readonly file: string;
  readonly line: number;
  readonly origin: ExpansionSite | undefined;
  /** The line as typed. */
  readonly text: string;
  /** Where the `;` is in `text`, or -1. */
  readonly commentStart: number;
  /** The parsed line, with macro parameters replaced by their arguments. */
  readonly syntax: ParsedLine;
  readonly kind: StatementKind;
  /** The physical address. */
  readonly address: number;
  readonly size: number;
  /** Empty where an error leaves them unknown. */
  readonly bytes: readonly number[];
  /** The form as written, which may be an alias. */
  readonly form: Form | undefined;
  /** The value of each operand of an instruction; undefined for `a`, `(x)` and the like, and after an error. */
  readonly values: readonly (number | undefined)[];
  /** The PC that a jump, call or branch is meant to go to, even if it cannot reach. */
  readonly target: number | undefined;
  /** The physical address of the label that a jump, call or branch names. */
  readonly targetAddress: number | undefined;
}

/** `variable` comes from `.def`. `register` and `bit` are predefined: the CPU's and the device's names. */
export type SymbolKind = 'label' | 'constant' | 'variable' | 'macro' | 'parameter' | 'register' | 'bit';

export interface SymbolInfo {
  readonly name: string;
  readonly kind: SymbolKind;
  /** A label's PC, a variable's address, the last value of a `.set`. Undefined after an error. */
  readonly value: number | undefined;
  /** A label's physical address. */
  readonly address: number | undefined;
  /** Undefined for predefined names and for defines given from outside. */
  readonly definition: Token | undefined;
  readonly statement: Statement | undefined;
  /** Whether anything refers to the symbol. This is not tracked for the CPU's registers. */
  readonly isUsed: boolean;
  /** Defined by `.set`. */
  readonly reassignable?: boolean;
  /** The optional fields of `.def`, and the `.page_d` in force for an address below 40h. */
  readonly readMask?: number;
  readonly writeMask?: number;
  readonly marked?: boolean;
  readonly bank?: number;
  /** Set for the device's predefined register and bit names. */
  readonly register?: Register;
  readonly field?: BitField;
  /** For macros. */
  readonly parameters?: readonly SymbolInfo[];
}

export interface Reference {
  readonly token: Token;
  readonly symbol: SymbolInfo;
  readonly statement: Statement;
  /** The name's value at this place, before any `.w`, `.d` or `.p`. */
  readonly value: number | undefined;
}

/** An `.input` line. `path` is undefined when the file was not found. */
export interface Include {
  readonly name: string;
  readonly at: Span;
  readonly path: string | undefined;
}

export interface Assembly {
  readonly root: string;
  readonly device: Device;
  /**
   * The same as `device`, unless that is only the default and a missing stock include is named after another device.
   */
  readonly likelyDevice: Device;
  /** How the user can choose the device. Messages name this in their advice. */
  readonly deviceSetting: '.vers' | '--device';
  /** The string of the `.vers` line. */
  readonly deviceAt: Span | undefined;
  readonly files: ReadonlyMap<string, SourceFile>;
  readonly includes: readonly Include[];
  readonly statements: readonly Statement[];
  /** The program's symbols in order of definition, then the device's names that it uses. */
  readonly symbols: readonly SymbolInfo[];
  readonly image: RomImage;
  readonly diagnostics: readonly Diagnostic[];
  /** What `name` would mean as an operand: the program's own symbol, else a predefined one. */
  lookup(name: string): SymbolInfo | undefined;
  lookupMacro(name: string): SymbolInfo | undefined;
  /**
   * Every use of every symbol; a later `.set` counts as one. The list is rarely needed, so it is not kept, and each
   * call builds it again.
   */
  listReferences(): Reference[];
}

/** Whether the text as a whole was turned away: it is not ST6 source, or passes a limit. */
export function isRefused({ diagnostics }: Assembly): boolean {
  return diagnostics.some(
    ({ code, severity }) => severity === 'error' && ['not-source', 'foreign-source', 'limit'].includes(code),
  );
}
