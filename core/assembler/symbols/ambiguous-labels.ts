import { FORMS_BY_MNEMONIC } from '../../isa/table';
import type { Statement, SymbolInfo } from '../assembly';
import type { AssemblyContext } from '../context';
import { listReferences } from './references';

/** Whether the line would also make sense as an instruction: a lone `ret`, or `call wait` where `wait` is a label. */
export function hasDoubtfulLabel(context: AssemblyContext, { syntax, kind }: Statement): boolean {
  const { label } = syntax;
  if (!label || syntax.colon || syntax.operands.length > 0 || kind === 'skipped' || kind === 'macro-body') return false;
  const forms = FORMS_BY_MNEMONIC.get(label.lower);
  if (!syntax.operation)
    return forms !== undefined || context.symbols.macros.find(label.text, label.lower) !== undefined;
  if (forms?.[0].operands.length !== 1) return false;
  return context.symbols.own.find(syntax.operation.text, syntax.operation.lower) !== undefined;
}

/** A label that spells an instruction, and that nothing uses, is most likely an instruction that lost its indent. */
export function checkAmbiguousLabels(context: AssemblyContext, doubtful: readonly Statement[]): void {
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
