import type { SymbolInfo } from '../../assembler/assembly';
import { BANK_SIZE } from '../../isa/memory-map';
import type { Analysis } from '../analysis';
import type { VisitedNode } from '../graph/graph';
import { dataOperand, variableIn } from '../operands';
import { isSingle } from '../values/byte-sets';
import { meantValues, UNSURE } from '../values/cell';
import { areDecidedTogether } from './guards';
import { anchorStatement } from './table-reads';

/** An access to a variable in 00h-3Fh, under one value of DRBR. */
export interface BankUse {
  readonly node: VisitedNode;
  readonly variable: SymbolInfo;
  readonly drbr: number;
  /** On some visit DRBR has no other value. */
  readonly isSure: boolean;
}

export function bankUses(analysis: Analysis): BankUse[] {
  const { findings, assembly, map } = analysis;
  const { runs, sets, accesses, layout } = findings;
  const { drbr } = layout.device;
  if (drbr === undefined) return [];
  const choices = runs.program.filter((node) => accesses.storesInto(node, drbr));
  // A bank that is computed, or that a handler leaves, says nothing of where a variable is meant to be.
  const areConstants =
    findings.interpreter.parts.interrupts.effects.changers[drbr] === 0 &&
    choices.every(({ instruction }) => instruction.immediate !== undefined);
  return runs.program.flatMap((node) =>
    [...(node.visits.selections ?? [])].flatMap(([pointer, selected]) => {
      const isDirect = node.instruction.data !== undefined;
      const operand = isDirect
        ? dataOperand(map.statementAt(node.address))
        : anchorStatement(analysis, pointer)?.syntax.operands.at(-1);
      const variable = variableIn(assembly, operand);
      if (!variable || (variable.value ?? 0xff) >= BANK_SIZE || sets.highest(meantValues(pointer)) >= BANK_SIZE)
        return [];
      // Without .page_d, a pointer may well walk over the same addresses in each bank.
      if (!isDirect && variable.bank === undefined) return [];
      return [...selected]
        .filter(
          (cell) =>
            !(cell & UNSURE) &&
            (isSingle(meantValues(cell)) || (areConstants && !areDecidedTogether(findings, node, choices))),
        )
        .flatMap((cell) =>
          sets
            .members(meantValues(cell))
            .map((value) => ({ node, variable, drbr: value, isSure: isSingle(meantValues(cell)) })),
        );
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
