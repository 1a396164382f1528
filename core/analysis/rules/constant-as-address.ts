import { IMMEDIATE_TWIN } from '../../assembler/instructions/form-mismatch';
import { soleToken, tokensText } from '../../assembler/parse/syntax';
import { inCaseOf, replaceWith } from '../../assembler/symbols/unknown-names';
import type { Details } from '../../diagnostics/reporter';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import type { VisitedNode } from '../graph/graph';
import { dataOperand, soleSymbol } from '../operands';
import { WRITTEN } from '../values/cell';
import type { Rule } from './rule';

/** Some programs name their variables with `.equ`. A loop that clears all RAM does not put a byte to use. */
function isInUse({ findings, assembly }: Analysis, node: VisitedNode, address: number): boolean {
  const { layout, runs, accesses, sets } = findings;
  const kind = layout.kinds[address];
  if (kind === 'window')
    return [...(node.visits.selections?.values() ?? [])].some((windows) => [...windows].some((drwr) => drwr & WRITTEN));
  if (kind === 'bank') return runs.nodes.some((other) => accesses.storesInto(other, layout.device.drbr ?? -1));
  if (kind !== 'ram') return true;
  const fills = (other: VisitedNode): boolean => {
    const { instruction, visits } = other;
    if (instruction.form.access === 'read' || !accesses.addressesOf(other).includes(address)) return false;
    return instruction.data !== undefined || visits.result?.total(sets) !== 0;
  };
  return (
    assembly.symbols.some(({ kind: symbol, value }) => symbol === 'variable' && value === address) ||
    runs.nodes.some(fills)
  );
}

/** The instructions that read a byte where the constant itself was most likely meant. */
export function mistakenConstants(analysis: Analysis): VisitedNode[] {
  const { findings, map, assembly } = analysis;
  return findings.runs.program.filter((node) => {
    const { form, data } = node.instruction;
    if (form.mode !== 'direct' || form.access !== 'read' || data === undefined) return false;
    const operand = dataOperand(map.statementAt(node.address));
    const kind = soleToken(operand)?.kind;
    if (kind === 'character') return true;
    const isConstant =
      soleSymbol(assembly, operand)?.kind === 'constant' ||
      (kind === 'number' && findings.layout.kinds[data] === 'window');
    return isConstant && !isInUse(analysis, node, data);
  });
}

export const constantAsAddress: Rule = (analysis, report) => {
  const { map, assembly } = analysis;
  for (const address of new Set(mistakenConstants(analysis).map((node) => node.address))) {
    const statement = map.statementAt(address);
    const [operand, operation] = [dataOperand(statement), statement?.syntax.operation];
    const twin = operation && IMMEDIATE_TWIN[operation.lower];
    if (!statement || !operand || !operation || !twin) continue;
    const definition = soleSymbol(assembly, operand)?.definition;
    const text = tokensText(operand.tokens);
    const details: Details = {
      ...replaceWith(operation, inCaseOf(operation, twin)),
      related: definition && [{ span: definition, message: `${text} is a constant` }],
    };
    const message = `This reads the byte at address ${hex(statement.values[1] ?? 0)}, and not the value ${text}. For the constant, use ${twin}.`;
    report.add('constant-as-address', statement, operand, message, details);
  }
};
