import { type Analysis, type BankUse, bankUses, usualBank } from '../analysis';
import type { SymbolInfo } from '../assembler/assembly';
import type { Bank } from '../devices/device';
import { hasErrors } from '../diagnostics/diagnostic';
import { type Scope, sourceScope } from '../expressions/scope';
import { BANK_SIZE } from '../isa/memory-map';

/**
 * The value of DRBR under which a variable is used. If there are several or none, it is the usual value for the
 * variables of the same `.page_d`.
 */
function drbrOf(variable: SymbolInfo, uses: readonly BankUse[]): number | undefined {
  const own = uses.filter((use) => use.variable === variable);
  const sure = own.filter(({ isSure }) => isSure);
  const values = new Set((sure.length > 0 ? sure : own).map(({ drbr }) => drbr));
  if (values.size === 1) return [...values][0];
  return variable.bank === undefined ? undefined : usualBank(uses.filter((use) => use.variable.bank === variable.bank));
}

function variableBanks(analysis: Analysis): Map<SymbolInfo, Bank> {
  const { device, symbols, diagnostics } = analysis.assembly;
  const bankFor = (drbr: number | undefined): Bank | undefined => device.banks.find(({ select }) => select === drbr);
  const variables = symbols.filter(({ kind, value = BANK_SIZE }) => kind === 'variable' && value < BANK_SIZE);
  if (device.banks.length === 1) return new Map(variables.map((variable) => [variable, device.banks[0]]));
  if (variables.length === 0 || hasErrors(diagnostics)) return new Map();
  const uses = bankUses(analysis.coarse).filter(({ drbr }) => bankFor(drbr));
  return new Map(
    variables.flatMap((variable) => {
      const bank = bankFor(drbrOf(variable, uses));
      return bank ? [[variable, bank] as const] : [];
    }),
  );
}

/** The program's names, with each variable in its own bank where that is known. */
export function bankedScope(analysis: Analysis): Scope {
  return { ...sourceScope(analysis.map), banks: variableBanks(analysis) };
}
