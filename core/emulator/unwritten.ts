import type { CompiledExpression } from '../expressions/compiled';
import { bankAt, type ByteAddress, type ChipValues } from '../expressions/memory';
import { isTrue } from '../expressions/why-false';
import { Mark } from './execute';
import type { Machine } from './machine';

export function isUnwritten(machine: Machine, at: ByteAddress): boolean {
  const bank = bankAt(machine, at);
  if (!bank) return at.space === 'data' && machine.data.isUnwritten(at.address);
  return bank.kind !== 'eeprom' && (machine.chip.banks.cellsOf(bank)[at.address] & Mark.Unwritten) !== 0;
}

/**
 * Whether the expression reads a byte that may hold anything on a chip: RAM that was never written, or a register
 * without power.
 */
export function readsUnwritten(expression: CompiledExpression, machine: Machine): boolean {
  const { program, cpu, chip, rom, pins, data } = machine;
  let found = false;
  const noting: ChipValues['data'] = {
    kindAt: (address) => data.kindAt(address),
    peek(address) {
      found ||= cpu.sleep === 'off' || isUnwritten(machine, { space: 'data', address });
      return data.peek(address);
    },
    peekBank(bank, address) {
      found ||= isUnwritten(machine, { space: bank, address });
      return data.peekBank(bank, address);
    },
  };
  isTrue(expression, { program, cpu, chip, rom, pins, data: noting });
  return found;
}
