import type { Diagnostic } from '../../diagnostics/diagnostic';
import type { Statement } from '../assembly';
import type { Token } from '../parse/syntax';

/** Common mnemonics of the x86, 8051, Z80, 6502, 68000, ST7, PIC, AVR, ARM and MIPS, none of which the ST6 has. */
const FOREIGN_MNEMONICS: ReadonlySet<string> = new Set(
  `mov movx movc movl movq move moveq lea push pop xor or ori cmp jmp jne je jz jnz jr jra jreq jrne djnz int syscall
   sjmp ljmp acall lcall setb jb jnb cjne ex exx di ei halt out in lda sta ldx stx ldy sty jsr bsr rts rti bne beq bra
   inx dex iny dey adc sbc clc sec bset bres btjt btjf iret movlw movwf movf bsf bcf btfss btfsc decfsz goto clrf retlw
   return rjmp rcall sbi cbi brne breq lds sts ldr str bl bx svc li la lw sw jal addiu`.split(/\s+/),
);
const LEAST_FOREIGN_LINES = 3;

/** One message in place of hundreds, for assembly that is plainly meant for another processor. */
export function foreignSourceDiagnostic(
  statements: readonly Statement[],
  diagnostics: readonly Diagnostic[],
): Diagnostic | undefined {
  const broken = statements.filter(({ kind }) => kind === 'broken');
  const foreign = broken
    .map(({ syntax }) => [syntax.operation, syntax.label].find((token) => token && FOREIGN_MNEMONICS.has(token.lower)))
    .filter((token): token is Token => token !== undefined);
  if (foreign.length < LEAST_FOREIGN_LINES) return undefined;
  if (broken.length < statements.filter(({ kind }) => kind === 'instruction').length) return undefined;
  // Without its include, a program's own macros would look foreign.
  if (diagnostics.some(({ code }) => code === 'missing-include')) return undefined;
  const names = [...new Set(foreign.map(({ lower }) => lower))].slice(0, 3).join(', ');
  const message = `This looks like assembly for another processor: the ST6 has no ${names}.`;
  const { file, line, start, end } = foreign[0];
  return { code: 'foreign-source', severity: 'error', message, span: { file, line, start, end } };
}
