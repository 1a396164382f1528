import type { Assembly, Statement } from '../../assembler/assembly';
import { IMMEDIATE_TWIN } from '../../assembler/instructions/form-mismatch';
import { soleToken, tokensText } from '../../assembler/parse/syntax';
import { inCaseOf, replaceWith } from '../../assembler/symbols/unknown-names';
import type { Details } from '../../diagnostics/reporter';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import { dataOperand, soleSymbol } from '../operands';
import { CPU_REGISTERS, type ReachedNode, X, Y } from '../query';
import type { Rule } from './rule';

/** Some programs name their variables with `.equ`. A loop that clears all RAM does not put a byte to use. */
function isInUse({ findings, assembly }: Analysis, node: ReachedNode, address: number): boolean {
  const { layout, reachable, accesses } = findings;
  const kind = layout.kinds[address];
  if (kind === 'window')
    return findings.pointerUses(node).some(({ selectors }) => selectors.some(({ isWritten }) => isWritten));
  if (kind === 'bank') return reachable.nodes.some((other) => accesses.storesInto(other, layout.device.drbr ?? -1));
  if (kind !== 'ram') return true;
  const fills = (other: ReachedNode): boolean => {
    const { instruction } = other;
    if (instruction.form.access === 'read' || !accesses.addressesOf(other).includes(address)) return false;
    return instruction.data !== undefined || accesses.valuesOf(other, 'result').some((value) => value !== 0);
  };
  return namesByte(assembly, address) || reachable.nodes.some(fills);
}

/** A number from `.equ` that nothing else treats as an address, in a program that does not name its variables so. */
function isPlainConstant(analysis: Analysis, { address, instruction: { form, data = 0 } }: ReachedNode): boolean {
  const { assembly, map, findings } = analysis;
  const constant = soleSymbol(assembly, dataOperand(map.statementAt(address)));
  const isNumber = constant?.statement?.syntax.operands.every(({ tokens }) =>
    tokens.every(({ kind, text }) => kind !== 'word' || assembly.lookup(text)?.kind === 'constant'),
  );
  const isFreeRam =
    findings.layout.kinds[data] === 'ram' && !CPU_REGISTERS.includes(data) && !namesByte(assembly, data);
  if (!isNumber || isFreeRam || namesBytesWithEqu(analysis)) return false;
  const uses = assembly.statements.filter(
    ({ form: other, syntax }) =>
      other && syntax.operands.some(({ tokens }) => tokens.some(({ text }) => assembly.lookup(text) === constant)),
  );
  const isAsAddress = ({ form: other, values }: Statement): boolean =>
    other?.mode !== 'immediate'
      ? other?.access !== 'read' || other.operands[0] === 'b'
      : other.access === 'write' && (values[0] === data || values[0] === X || values[0] === Y);
  const isAsNumber = uses.some(({ form: other }) => other?.mode === 'immediate');
  // A port that is only read may well be named with .equ.
  return (
    !uses.some(isAsAddress) && (isAsNumber || (form.mnemonic !== 'ld' && findings.layout.kinds[data] !== 'register'))
  );
}

function namesBytesWithEqu({ assembly, map, findings }: Analysis): boolean {
  const stores = findings.reachable.program.filter(
    ({ instruction: { form, data = 0 } }) => form.access === 'write' && findings.layout.kinds[data] !== 'register',
  );
  return stores.some(({ address }) => soleSymbol(assembly, dataOperand(map.statementAt(address)))?.kind === 'constant');
}

const namesByte = ({ symbols }: Assembly, address: number): boolean =>
  symbols.some(({ kind, value }) => kind === 'variable' && value === address);

/** The instructions that read a byte where the constant itself was most likely meant. */
export function mistakenConstants(analysis: Analysis): ReachedNode[] {
  const { findings, map, assembly } = analysis;
  return findings.reachable.program.filter((node) => {
    const { form, data } = node.instruction;
    if (form.mode !== 'direct' || form.access !== 'read' || data === undefined) return false;
    const operand = dataOperand(map.statementAt(node.address));
    const kind = soleToken(operand)?.kind;
    if (kind === 'character') return true;
    const isConstant =
      soleSymbol(assembly, operand)?.kind === 'constant' ||
      (kind === 'number' && findings.layout.kinds[data] === 'window');
    return isConstant && (!isInUse(analysis, node, data) || isPlainConstant(analysis, node));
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
