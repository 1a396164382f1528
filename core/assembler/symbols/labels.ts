import { programAddress } from '../../isa/memory-map';
import { isRegisterName } from '../../isa/registers';
import { FORMS_BY_MNEMONIC } from '../../isa/table';
import type { Statement, SymbolKind } from '../assembly';
import type { AssemblyContext } from '../context';
import { type DraftSymbol, draftSymbol } from '../draft';
import type { Token } from '../parse/syntax';

/** Adds a symbol of the program, unless the name is taken. */
export function defineSymbol(
  context: AssemblyContext,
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

export function defineLabel(context: AssemblyContext, statement: Statement): void {
  const { label } = statement.syntax;
  const symbol = label && defineSymbol(context, statement, label, 'label');
  if (!symbol) return;
  symbol.address = statement.address;
  symbol.value = programAddress(statement.address);
}

export function reportIndentedLabel(context: AssemblyContext, statement: Statement, label: Token): void {
  const indent = { ...label, start: 0, end: label.start };
  const suggestions =
    label.line === statement.line ? [{ title: 'Move the label to column 1', span: indent, text: '' }] : [];
  const message = `'${label.text}' is not an instruction. As a label it must start in column 1, or end with a colon.`;
  context.report.add('syntax', statement, label, message, { suggestions });
}
