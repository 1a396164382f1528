import { programAddress } from '../isa/memory-map';
import { isRegisterName } from '../isa/registers';
import { FORMS_BY_MNEMONIC } from '../isa/table';
import type { Statement, SymbolInfo, SymbolKind } from './assembly';
import type { Context } from './context';
import { type DraftSymbol, draftSymbol } from './draft';
import type { Token } from './parse/syntax';
import { listReferences } from './references';

/** Adds a symbol of the program, unless the name is taken. */
export function defineSymbol(
  context: Context,
  statement: Statement,
  name: Token,
  kind: SymbolKind,
): DraftSymbol | undefined {
  const table = kind === 'macro' ? context.symbols.macros : context.symbols.own;
  const earlier = table.exactly(name);
  const refuse = (message: string): undefined => {
    const related = earlier?.definition && [{ span: earlier.definition, message: 'first defined here' }];
    context.report.add('duplicate-symbol', statement, name, message, { related });
    return undefined;
  };
  if (name.text === '$') return refuse('$ is the current address, and cannot be defined.');
  if (kind !== 'variable' && isRegisterName(name.lower))
    return refuse(`'${name.text}' is a register. Choose another name.`);
  if (kind === 'macro' && FORMS_BY_MNEMONIC.has(name.lower))
    return refuse(`'${name.text}' is an instruction. Choose another name.`);
  if (earlier && !earlier.definition)
    return refuse(`'${name.text}' is already defined outside the source. Put this line in .ifc ndf ${name.text}.`);
  if (earlier?.definition === name)
    return refuse(
      `'${name.text}' is defined again each time this line is assembled. In a macro, make it a ?parameter.`,
    );
  if (earlier) return refuse(`'${name.text}' is already defined.`);
  const symbol = draftSymbol(name.text, kind, name, statement);
  table.add(symbol);
  return symbol;
}

export function defineLabel(context: Context, statement: Statement): void {
  const { label } = statement.syntax;
  const symbol = label && defineSymbol(context, statement, label, 'label');
  if (!symbol) return;
  symbol.address = statement.address;
  symbol.value = programAddress(statement.address);
}

export function reportIndentedLabel(context: Context, statement: Statement, label: Token): void {
  const indent = { ...label, start: 0, end: label.start };
  const suggestions =
    label.line === statement.line ? [{ title: 'Move the label to column 1', span: indent, text: '' }] : [];
  const message = `'${label.text}' is not an instruction. As a label it must start in column 1, or end with a colon.`;
  context.report.add('syntax', statement, label, message, { suggestions });
}

/** Whether the line would also make sense as an instruction: a lone `ret`, or `call wait` where `wait` is a label. */
export function hasDoubtfulLabel(context: Context, { syntax, kind }: Statement): boolean {
  const { label } = syntax;
  if (!label || syntax.colon || syntax.operands.length > 0 || kind === 'skipped' || kind === 'macro-body') return false;
  const forms = FORMS_BY_MNEMONIC.get(label.lower);
  if (!syntax.operation)
    return forms !== undefined || context.symbols.macros.find(label.text, label.lower) !== undefined;
  if (forms?.[0].operands.length !== 1) return false;
  return context.symbols.own.find(syntax.operation.text, syntax.operation.lower) !== undefined;
}

/** A label that spells an instruction, and that nothing uses, is most likely an instruction that lost its indent. */
export function checkAmbiguousLabels(context: Context, doubtful: readonly Statement[]): void {
  if (doubtful.length === 0) return;
  const uses = listReferences(context).filter(({ token, statement }) => token !== statement.syntax.label);
  const used = new Set<SymbolInfo | undefined>(uses.map(({ symbol }) => symbol));
  for (const statement of doubtful) {
    const { label } = statement.syntax;
    if (!label || used.has(context.symbols.own.exactly(label))) continue;
    const suggestions = [
      { title: 'Indent it, as an instruction', span: { ...label, end: label.start }, text: '\t' },
      { title: 'Add a colon, as a label', span: { ...label, start: label.end }, text: ':' },
    ];
    const message = `'${label.text}' in column 1 is a label, but nothing refers to it. Indent it to make it an instruction, or add a colon.`;
    context.report.add('ambiguous-label', statement, label, message, { suggestions });
  }
}
