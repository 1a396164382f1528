import { BANK_SIZE } from '../../isa/memory-map';
import { isRegisterName, REGISTER_ADDRESS } from '../../isa/registers';
import { hex } from '../../text/numbers';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import type { Binding, DraftSymbol } from '../draft';
import { defineSymbol } from '../symbols/labels';
import { type Operand, soleToken, type Token } from '../parse/syntax';
import { BYTE, checkRange, DATA_ADDRESS, valueInRange } from '../values/value-ranges';
import { type DirectiveHandler, layoutValue, onlyOperand, reportUsage } from './handler';

const MOST_DEF_FIELDS = 4;

function definedName(context: AssemblyContext, statement: Statement, directive: Token): Token | undefined {
  if (!statement.syntax.label)
    context.report.add('syntax', statement, directive, `${directive.text} needs a name before it, in column 1.`);
  return statement.syntax.label;
}

/** A broken definition still defines its name, so that its uses add no errors. */
function bind(
  context: AssemblyContext,
  statement: Statement,
  symbol: DraftSymbol | undefined,
  operand: Operand | undefined,
): Binding {
  const binding: Binding = { statement, expression: operand && context.parse(operand, statement), state: 'open' };
  symbol?.bindings.push(binding);
  context.bindings.push(binding);
  // Evaluating in order keeps a long run of `count .set count+1` from recursing.
  context.evaluator.bindingValue(binding);
  return binding;
}

export const equ: DirectiveHandler = (context, statement, directive) => {
  const name = definedName(context, statement, directive);
  if (name)
    bind(
      context,
      statement,
      defineSymbol(context, statement, name, 'constant'),
      onlyOperand(context, statement, directive),
    );
};

export const set: DirectiveHandler = (context, statement, directive) => {
  const name = definedName(context, statement, directive);
  if (!name) return;
  const earlier = context.symbols.own.find(name.text, name.lower);
  const symbol = earlier?.reassignable ? earlier : defineSymbol(context, statement, name, 'constant');
  if (symbol) symbol.reassignable = true;
  if (symbol && symbol.name !== name.text) {
    const message = `This sets '${symbol.name}' again. Spell it the same, or choose a name that differs in more than case.`;
    context.report.add('ambiguous-symbol', statement, name, message, { severity: 'warning' });
  }
  bind(context, statement, symbol, onlyOperand(context, statement, directive));
};

/** Register files define the CPU's registers again, so a second `.def` of such a register is not an error. */
function defineVariable(context: AssemblyContext, statement: Statement, name: Token): DraftSymbol | undefined {
  if (isRegisterName(name.lower) && context.symbols.own.has(name.lower)) return undefined;
  return defineSymbol(context, statement, name, 'variable');
}

export const def: DirectiveHandler = (context, statement, directive) => {
  const name = definedName(context, statement, directive);
  if (!name) return;
  const fields = [...statement.syntax.operands];
  const mark = fields.length > 1 ? soleToken(fields.at(-1)) : undefined;
  const marked = mark?.lower === 'm';
  if (marked) {
    fields.pop();
    context.keywords.add(mark);
  }
  if (fields.length === 0 || fields.length > MOST_DEF_FIELDS) reportUsage(context, statement, directive);
  const symbol = defineVariable(context, statement, name);
  const binding = bind(context, statement, symbol, fields[0]);
  const { dataBank } = context;
  if (symbol) symbol.dataPage = dataBank;

  context.later.push(() => {
    const address = checkRange(context, statement, fields[0], binding.final, DATA_ADDRESS);
    binding.final = address;
    if (address !== undefined && isRegisterName(name.lower) && address !== REGISTER_ADDRESS[name.lower]) {
      const message = `'${name.text}' is the register at ${hex(REGISTER_ADDRESS[name.lower])}, and cannot name ${hex(address)}.`;
      context.report.add('duplicate-symbol', statement, name, message);
    }
    const [readMask, writeMask] = fields.slice(1).map((field) => {
      const expression = field.tokens.length > 0 ? context.parse(field, statement) : undefined;
      const value = expression && valueInRange(context, statement, expression, BYTE);
      return value === undefined ? undefined : value & 0xff;
    });
    if (symbol)
      Object.assign(symbol, {
        readMask,
        writeMask,
        marked,
        bank: (address ?? BANK_SIZE) < BANK_SIZE ? dataBank : undefined,
      });
  });
};

export const dataPage: DirectiveHandler = (context, statement, directive) => {
  context.dataBank = layoutValue(context, statement, directive, {
    min: 0,
    max: 0xff,
    expected: 'a bank number (0 to 255)',
  });
};

export const extern: DirectiveHandler = (context, statement) => {
  for (const { tokens } of statement.syntax.operands)
    for (const token of tokens) context.symbols.externs.add(token.lower);
};
