import { dataKindAt, registerAt } from '../devices/data-space';
import type { Device } from '../devices/device';
import { bitName } from '../devices/names';
import { programAddress } from '../isa/memory-map';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../isa/registers';
import { hexDigits } from '../text/numbers';
import { instructionText } from './instruction-text';
import { labelPlace, namedTarget } from './recovery/labels';
import type { Piece } from './recovery/pieces';
import type { Recovery } from './recovery/recover';
import { placesOf } from './recovery/rom-map';

/** `bank` is the value of DRBR, where that is certain. */
export function dataName(device: Device, address: number, bank?: number): string {
  const kind = dataKindAt(device, address);
  const prefix = kind === 'missing' || kind === 'unmapped' ? 'io' : kind;
  const selected = kind === 'bank' ? device.banks.find(({ select }) => select === bank) : undefined;
  return (
    REGISTER_NAMES.find((name) => REGISTER_ADDRESS[name] === address) ??
    registerAt(device, address)?.name.toLowerCase() ??
    `${selected ? `${selected.kind}${hexDigits(selected.select)}` : prefix}_${hexDigits(address)}`
  );
}

const withOffset = (name: string, offset: number): string =>
  offset === 0 ? name : `${name}${offset > 0 ? '+' : ''}${offset}`;

/** Writes pieces as source, and keeps the names that this takes, since a listing defines them itself. */
export class OperandWriter {
  readonly addresses = new Map<string, number>(REGISTER_NAMES.map((name) => [name, REGISTER_ADDRESS[name]]));
  readonly bits = new Map<string, number>();

  constructor(
    private readonly recovery: Recovery,
    private readonly labelAt: (address: number) => string | undefined = (address) => recovery.labels.get(address),
  ) {}

  textOf(piece: Piece): string {
    if (!piece.instruction) {
      const entries = (): string =>
        placesOf({ start: piece.address, end: piece.address + piece.size })
          .map((at) => this.referenceAt(at))
          .join(',');
      return piece.directive ?? `.byte ${entries()}`;
    }
    const { address, instruction } = piece;
    const { code, program } = this.recovery;
    return instructionText(instruction, programAddress(address), {
      data: (data) =>
        (instruction.immediate === undefined ? this.referenceAt(address) : undefined) ?? this.variableAt(address, data),
      immediate: () => (instruction.immediate === undefined ? undefined : this.referenceAt(address)),
      bit: (data, bit) => {
        const name = bitName(program.device, data, bit);
        if (name) this.bits.set(name, bit);
        return name;
      },
      target: () => {
        const target = namedTarget(code, address);
        const label = target === undefined ? undefined : this.labelAt(labelPlace(code, target));
        return label && target !== undefined ? withOffset(label, target - labelPlace(code, target)) : undefined;
      },
    });
  }

  /** A byte that the instruction uses in several banks has a name without a bank. */
  variableAt(address: number, data: number): string {
    const { code, program } = this.recovery;
    if (dataKindAt(program.device, data) !== 'bank') return this.define(data);
    const { findings } = code;
    const selectors = findings
      .nodesAt(address)
      .flatMap((node) => findings.pointerUses(node).flatMap((use) => use.selectors));
    const [bank, other] = new Set(selectors.flatMap(({ values }) => values));
    return this.define(data, other === undefined ? bank : undefined);
  }

  private define(address: number, bank?: number): string {
    const name = dataName(this.recovery.program.device, address, bank);
    this.addresses.set(name, address);
    return name;
  }

  private referenceAt(address: number): string | undefined {
    const reference = this.recovery.references.get(address);
    if (!reference) return undefined;
    const { member, target, offset, from } = reference;
    if (from !== undefined) return `${this.labelAt(target)}-${this.labelAt(from)}`;
    return member ? withOffset(`${this.labelAt(target)}${member}`, offset) : this.define(target);
  }
}
