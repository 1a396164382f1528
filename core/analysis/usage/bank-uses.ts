import type { SymbolInfo } from '../../assembler/assembly';
import { BANK_SIZE } from '../../isa/memory-map';
import type { Analysis } from '../analysis';
import { dataOperand, variableIn } from '../operands';
import type { ReachedNode } from '../query';
import { areDecidedTogether } from './guards';
import { anchorStatement } from './table-reads';

/** An access to a variable in 00h-3Fh, under one value of DRBR. */
export interface BankUse {
  readonly node: ReachedNode;
  readonly variable: SymbolInfo;
  readonly drbr: number;
  /** In some state DRBR has no other value. */
  readonly isSure: boolean;
}

export function bankUses(analysis: Analysis): BankUse[] {
  const { findings, assembly, map } = analysis;
  const { reachable, accesses, layout } = findings;
  const { drbr } = layout.device;
  if (drbr === undefined) return [];
  const choices = reachable.program.filter((node) => accesses.storesInto(node, drbr));
  // A bank that is computed, or that a handler leaves, says nothing of where a variable is meant to be.
  const areConstants =
    findings.changersOf(drbr) === 0 && choices.every(({ instruction }) => instruction.immediate !== undefined);
  return reachable.program.flatMap((node) =>
    findings.pointerUses(node).flatMap((pointer) => {
      const isDirect = node.instruction.data !== undefined;
      const operand = isDirect
        ? dataOperand(map.statementAt(node.address))
        : anchorStatement(analysis, pointer)?.syntax.operands.at(-1);
      const variable = variableIn(assembly, operand);
      if (!variable || (variable.value ?? 0xff) >= BANK_SIZE || pointer.values.some((address) => address >= BANK_SIZE))
        return [];
      // Without .page_d, a pointer may well walk over the same addresses in each bank.
      if (!isDirect && variable.bank === undefined) return [];
      return pointer.selectors
        .filter(
          ({ values, isSure }) =>
            (isSure || analysis.isCoarse) &&
            (values.length === 1 || (areConstants && !areDecidedTogether(findings, node, choices))),
        )
        .flatMap(({ values }) => values.map((value) => ({ node, variable, drbr: value, isSure: values.length === 1 })));
    }),
  );
}

/** The value of DRBR that most of these uses have. Each instruction counts once, and one that is sure counts more. */
export function usualBank(uses: readonly BankUse[]): number | undefined {
  const votes = new Map<number, Map<number, number>>();
  for (const { node, drbr, isSure } of uses) {
    const voters = votes.get(drbr) ?? new Map<number, number>();
    votes.set(drbr, voters.set(node.address, Math.max(voters.get(node.address) ?? 0, isSure ? 2 : 1)));
  }
  const totals = [...votes].map(([drbr, voters]) => ({
    drbr,
    total: [...voters.values()].reduce((sum, vote) => sum + vote),
  }));
  return totals.sort((left, right) => right.total - left.total).at(0)?.drbr;
}
