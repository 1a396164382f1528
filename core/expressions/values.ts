import type { Bank } from '../devices/device';
import { hex } from '../text/numbers';
import type { CompiledExpression, ExpressionInput, MachinePlace } from './compiled';
import { type ByteAddress, type ChipValues, followsDrbr } from './memory';

/** `2Ah (42)` */
export function formatByte(value: number): string {
  return `${hex(value)} (${value})`;
}

/** Flags, pins and bit fields as plain numbers, the PC as an address, the rest in both bases. */
export function formatValue(value: number, place?: MachinePlace): string {
  if (place?.kind === 'pc') return hex(value, 3);
  return place && (place.kind !== 'data' || place.bit !== undefined) ? String(value) : formatByte(value);
}

/** `RAM bank 10h`, by the value of DRBR that selects it. */
export function bankName({ kind, select }: Bank): string {
  return `${kind.toUpperCase()} bank ${hex(select)}`;
}

/** What follows a value that came from whichever bank is selected. Empty for any other. */
export function bankSuffix(machine: ChipValues, addresses: readonly ByteAddress[]): string {
  const { selected } = machine.chip.banks;
  return selected && addresses.some((at) => followsDrbr(machine, at)) ? `, from ${bankName(selected)}` : '';
}

/** The bytes that these inputs read. */
export function addressesOf(machine: ChipValues, inputs: readonly ExpressionInput[]): ByteAddress[] {
  return inputs.flatMap(({ place }) => {
    try {
      return place.kind === 'data' ? [place.locate(machine)] : [];
    } catch {
      // The address cannot be worked out, so && or || must have skipped this input.
      return [];
    }
  });
}

export function showValue(machine: ChipValues, { read, place, inputs }: CompiledExpression): string {
  return formatValue(read(machine), place) + bankSuffix(machine, addressesOf(machine, inputs));
}
