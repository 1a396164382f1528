import type { Details, Reporter } from '../../diagnostics/reporter';
import { MNEMONICS } from '../../isa/form';
import type { Statement } from '../assembly';
import { DIRECTIVES, isDirective } from '../parse/directive-table';
import type { Token } from '../parse/syntax';
import type { SymbolTable } from './symbol-table';

/** What people who know other processors type, and how the ST6 does it. */
const FOREIGN_ADVICE: ReadonlyMap<string, string> = new Map([
  ['mov', 'Use ld, or ldi for a constant.'],
  ['jmp', 'Use jp.'],
  ['jr', 'Use jp, or one of jrz, jrnz, jrc and jrnc.'],
  ['jb', 'Use jrs bit,address,label.'],
  ['jnb', 'Use jrr bit,address,label.'],
  ['cmp', 'Use cp, or cpi for a constant.'],
  ['or', 'The ST6 has no OR: use set for single bits, or com and and.'],
  ['xor', 'The ST6 has no XOR: p xor q is p + q - 2 * (p and q).'],
  ['push', 'The stack holds return addresses only: save the value in RAM with ld.'],
  ['pop', 'The stack holds return addresses only: keep the value in RAM with ld.'],
  ['db', 'Use .byte.'],
  ['.db', 'Use .byte.'],
  ['.include', 'Use .input.'],
  ['.if', 'Use .ifc.'],
  ['.endif', 'Use .endc.'],
]);

/**
 * Other processors' branches on Z and C. They are listed because the nearest spellings, `jp` and `inc`, would be wrong
 * advice.
 */
const FOREIGN_BRANCHES: ReadonlyMap<string, string> = new Map([
  ...['jz', 'je', 'beq', 'jreq'].map((name) => [name, 'jrz'] as const),
  ...['jnz', 'jne', 'bne', 'jrne'].map((name) => [name, 'jrnz'] as const),
  ...['jc', 'bcs'].map((name) => [name, 'jrc'] as const),
  ...['jnc', 'bcc'].map((name) => [name, 'jrnc'] as const),
]);

const MOST_RIVALS_SHOWN = 4;

export function replaceWith(token: Token, ...texts: string[]): Details {
  const suggestions = texts.map((text) => ({ title: `Change to '${text}'`, span: token, text }));
  return token.synthetic || texts.length === 0 ? {} : { suggestions };
}

const oneOf = (names: readonly string[]): string => names.map((name) => `'${name}'`).join(' or ');

/** Spells a mnemonic or directive in the case that the user types in. */
export function inCaseOf(token: Token, text: string): string {
  return token.text === token.text.toUpperCase() ? text.toUpperCase() : text;
}

/**
 * Reads a name such as `AFh` as a number, since ST's manual prints numbers so. Callers try this when no symbol has the
 * name.
 */
export function hexWithoutZero(name: Token): number | undefined {
  return /^[a-f][\da-f]{0,7}h$/.test(name.lower) ? parseInt(name.lower, 16) : undefined;
}

export function reportUnknownSymbol(name: Token, statement: Statement, symbols: SymbolTable, report: Reporter): void {
  const rivals = symbols.own.spellings(name.lower, MOST_RIVALS_SHOWN);
  if (rivals.length > 0) {
    const message = `'${name.text}' could mean ${oneOf(rivals)}. Spell it exactly as one of them.`;
    return report.add('ambiguous-symbol', statement, name, message, replaceWith(name, ...rivals));
  }
  if (symbols.externs.has(name.lower)) {
    const message = `'${name.text}' is declared .extern, but modules are not linked. Include the file that defines it with .input.`;
    return report.add('unlinked-extern', statement, name, message);
  }
  const dollarHex = /^\$[\da-f]+$/.test(name.lower) ? `0${name.text.slice(1)}h` : undefined;
  const likely = dollarHex ? [dollarHex] : report.likelyNames('symbol', name.text, () => symbols.names());
  const message = `'${name.text}' is not defined.${likely.length > 0 ? ` Did you mean ${oneOf(likely)}?` : ''}`;
  report.add('undefined-symbol', statement, name, message, replaceWith(name, ...likely));
}

export function reportUnknownOperation(
  name: Token,
  statement: Statement,
  symbols: SymbolTable,
  report: Reporter,
): void {
  const add = (message: string, details?: Details): void =>
    report.add('unknown-operation', statement, name, message, details);
  const macro = symbols.macros.find(name.text, name.lower);
  if (macro?.definition) {
    return add(`The macro '${macro.name}' is used before it is defined.`, {
      related: [{ span: macro.definition, message: 'defined here' }],
    });
  }
  const what =
    name.kind === 'directive'
      ? `'${name.text}' is not a directive.`
      : `'${name.text}' is not an ST6 instruction or a macro.`;
  const advice = FOREIGN_ADVICE.get(name.lower);
  if (advice) return add(`${what} ${advice}`);
  const candidates = (): string[] =>
    name.kind === 'directive' ? Object.keys(DIRECTIVES) : [...MNEMONICS, ...symbols.macros.names()];
  const certain = isDirective(`.${name.lower}`) ? `.${name.lower}` : FOREIGN_BRANCHES.get(name.lower);
  const likely = certain ? [certain] : report.likelyNames('operation', name.text, candidates);
  if (likely.length > 0)
    return add(
      `${what} Did you mean ${oneOf(likely)}?`,
      replaceWith(name, ...likely.map((text) => inCaseOf(name, text))),
    );
  const alone = !statement.syntax.label && statement.syntax.operands.length === 0 && name.kind === 'word';
  add(alone ? `${what} A label starts in column 1, or ends with a colon.` : what);
}
