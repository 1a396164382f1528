import type { Diagnostic } from '../../diagnostics/diagnostic';
import { isMnemonic } from '../../isa/table';
import type { Statement } from '../assembly';
import { lexLine } from '../parse/lexer';
import type { Token } from '../parse/syntax';

/** Common mnemonics of the x86, 8051, Z80, 6502, 68000, ST7, PIC, AVR, ARM and MIPS, none of which the ST6 has. */
const FOREIGN_MNEMONICS: ReadonlySet<string> = new Set(
  `mov movx movc movl movq move moveq lea push pop xor or ori cmp jmp jne je jz jnz jr jra jreq jrne djnz int syscall
   sjmp ljmp acall lcall setb jb jnb cjne ex exx di ei halt out in lda sta ldx stx ldy sty jsr bsr rts rti bne beq bra
   inx dex iny dey adc sbc clc sec bset bres btjt btjf iret movlw movwf movf bsf bcf btfss btfsc decfsz goto clrf retlw
   return rjmp rcall sbi cbi brne breq lds sts ldr str bl bx svc li la lw sw jal addiu`.split(/\s+/),
);
const LEAST_FOREIGN_LINES = 3;

/** Directives as other assemblers spell them. */
const PLAIN_DIRECTIVES: ReadonlySet<string> = new Set(
  'macro endm equ org cpu include db dw ds dc byte word sfr segment if ifdef ifndef endif end'.split(' '),
);
const LEAST_PLAIN_DIRECTIVES = 2;

/** Directives of ASxxxx, GNU as and their kin, which start with a dot as AST6's do. */
const DOTTED_DIRECTIVES: ReadonlySet<string> = new Set(
  `.area .module .globl .radix .include .define .db .dw .ds .blkb .blkw .rmb .fcb .fcc .str .strz .sbttl .if .ifdef
   .ifndef .endif .text .data .segment .cpu`.split(/\s+/),
);
/**
 * A line or two in another assembler's syntax are better served by their own error messages. So a file only counts
 * as foreign with LEAST_MIXED_MARKS such lines of different kinds, or LEAST_LIKE_MARKS of one kind.
 */
const LEAST_MIXED_MARKS = 3;
const LEAST_LIKE_MARKS = 10;
/** Fewer than LEAST_LIKE_MARKS such lines are only slips, if the program has more instructions than this for each. */
const MOST_INSTRUCTIONS_PER_MARK = 4;

/** A source in which one of these works was written for AST6, whatever else it has. */
const AST6_ONLY_DIRECTIVES: ReadonlySet<string> = new Set(
  '.def .input .ifc .window .romsize .w_on .pp_on .dp_on'.split(' '),
);

/** No other processor has these. */
const ST6_ONLY_MNEMONICS: ReadonlySet<string> = new Set(['jrz', 'jrnz', 'jrr', 'jrs']);

const OTHER_DIALECT = 'This looks like ST6 source in another dialect';

export function isOtherProcessor({ code, message }: Diagnostic): boolean {
  return code === 'foreign-source' && !message.startsWith(OTHER_DIALECT);
}

function tokensAmong(statements: readonly Statement[], words: ReadonlySet<string>): Token[] {
  return statements.flatMap(
    ({ syntax }) => [syntax.operation, syntax.label].find((token) => token && words.has(token.lower)) ?? [],
  );
}

/**
 * The token that shows a failed line to be written for an assembler like ASxxxx. Its `lower` is what the message calls
 * it.
 */
function dialectMark({ text, file, line, syntax }: Statement): Token | [] {
  const { tokens } = lexLine(text, file, line);
  const directive = tokens.find(({ lower }) => DOTTED_DIRECTIVES.has(lower));
  if (directive) return directive;
  if (['=', '=='].includes(tokens.at(1)?.text ?? '')) return { ...tokens[1], lower: 'name = value' };
  // A comment that has lost its semicolon has full stops too.
  const dot = isMnemonic(syntax.operation?.lower ?? '') && tokens.find((token) => token.text === '.');
  return dot ? { ...dot, lower: 'a dot for the address' } : [];
}

function diagnosticAt(tokens: readonly Token[], describe: (names: string) => string): Diagnostic {
  const names = [...new Set(tokens.map(({ lower }) => lower))].slice(0, 3).join(', ');
  const { file, line, start, end } = tokens[0];
  return { code: 'foreign-source', severity: 'error', message: describe(names), span: { file, line, start, end } };
}

/** One message in place of hundreds, for assembly that is plainly meant for another processor or another assembler. */
export function foreignSourceDiagnostic(
  statements: readonly Statement[],
  diagnostics: readonly Diagnostic[],
): Diagnostic | undefined {
  // Without its include, a program's own macros would look foreign.
  if (diagnostics.some(({ code }) => code === 'missing-include')) return undefined;
  const ofKind = (wanted: Statement['kind']): Statement[] => statements.filter(({ kind }) => kind === wanted);
  if (diagnostics.filter(({ severity }) => severity === 'error').length < LEAST_PLAIN_DIRECTIVES) return undefined;
  const broken = ofKind('broken');
  const instructions = ofKind('instruction');
  const directives = tokensAmong(broken, PLAIN_DIRECTIVES);
  const macros = new Set(
    broken.filter(({ syntax }) => syntax.operation?.lower === 'macro').map(({ syntax }) => syntax.label?.lower),
  );
  const unknown = tokensAmong(broken, FOREIGN_MNEMONICS);
  const foreign = unknown.filter(({ lower }) => !macros.has(lower));

  const isSt6 =
    tokensAmong(statements, ST6_ONLY_MNEMONICS).length > 0 || (foreign.length === 0 && instructions.length > 0);
  const mayBeDialect = isSt6 && tokensAmong(ofKind('directive'), AST6_ONLY_DIRECTIVES).length === 0;
  const leastMarks = Math.min(LEAST_LIKE_MARKS, instructions.length / MOST_INSTRUCTIONS_PER_MARK);
  if (mayBeDialect && directives.length >= Math.max(LEAST_PLAIN_DIRECTIVES, leastMarks, ofKind('directive').length + 1))
    return diagnosticAt(
      directives,
      (names) =>
        `${OTHER_DIALECT}, written for an assembler that has ${names}. Only the dialect of ST's AST6 is read, where directives start with a dot, as in .org, .equ and .macro.`,
    );
  const failed = statements.filter(
    ({ kind, size, bytes }) => kind === 'broken' || (kind === 'instruction' && bytes.length < size),
  );
  const marks = mayBeDialect ? failed.flatMap(dialectMark) : [];
  const isMixed = marks.some(({ lower }) => lower !== marks[0].lower);
  if (marks.length >= (isMixed ? Math.max(LEAST_MIXED_MARKS, leastMarks) : LEAST_LIKE_MARKS))
    return diagnosticAt(
      marks,
      (names) =>
        `${OTHER_DIALECT}, written for an assembler that has ${names}. Only the dialect of ST's AST6 is read, which has .org, name .equ value, and $ for the address.`,
    );
  if (unknown.length < LEAST_FOREIGN_LINES || broken.length < instructions.length) return undefined;
  return diagnosticAt(unknown, (names) => `This looks like assembly for another processor: the ST6 has no ${names}.`);
}

/**
 * Whether a text is plainly for another processor, from a look at its start and without assembling it. In doubt the
 * answer is no, which only costs the time to assemble it.
 */
export function looksForeign(text: string): boolean {
  const start = text.slice(0, 16_384).replace(/;.*/g, '');
  const words = Array.from(start.matchAll(/^(?:[\w$.]+:?)?[ \t]+(\w+)/gm), ([, word]) => word.toLowerCase());
  const foreign = words.filter((word) => FOREIGN_MNEMONICS.has(word)).length;
  if (foreign < Math.max(LEAST_FOREIGN_LINES, words.filter(isMnemonic).length / 2)) return false;
  return !/\.(?:vers|input)\b|\.def\s+\d|\bjr(?:n?z|r|s)\b/i.test(text);
}
