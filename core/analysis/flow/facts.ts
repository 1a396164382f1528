import type { Core, Device } from '../../devices/device';
import type { Instruction } from '../../isa/decode';
import { REGISTER_ADDRESS } from '../../isa/registers';

export const UNKNOWN = -1;

/** The known bits of one byte of RAM. */
interface KnownCell {
  readonly address: number;
  readonly mask: number;
  readonly bits: number;
}

/** What is certain before an instruction. Interrupt handlers are taken to restore A. */
export interface Facts {
  readonly a: number;
  readonly z: number;
  readonly c: number;
  /** The byte that was last written or tested. */
  readonly cell: KnownCell | undefined;
}

export interface FactRules {
  readonly device: Device;
  /** Whether an address is RAM that no interrupt can change behind the program's back. */
  isSteady(address: number): boolean;
}

export const NOTHING_KNOWN: Facts = { a: UNKNOWN, z: UNKNOWN, c: UNKNOWN, cell: undefined };

const known = (value: number): number | undefined => (value === UNKNOWN ? undefined : value);
const common = (one: number, other: number): number => (one === other ? one : UNKNOWN);

const FLAG_STATES = [UNKNOWN, 0, 1];
/** Mostly no more than the flags is known, so those nine cases are shared. */
const FLAGS_ONLY = FLAG_STATES.map((z) => FLAG_STATES.map((c): Facts => ({ a: UNKNOWN, z, c, cell: undefined })));

function changed(before: Facts, a: number, z: number, c: number, cell: KnownCell | undefined): Facts {
  if (a === before.a && z === before.z && c === before.c && cell === before.cell) return before;
  return a === UNKNOWN && !cell ? FLAGS_ONLY[z - UNKNOWN][c - UNKNOWN] : { a, z, c, cell };
}

/** What holds on both paths. Gives `first` itself when nothing is lost. */
export function mergeFacts(first: Facts, other: Facts): Facts {
  const [one, two] = [first.cell, other.cell];
  const sameCell = one && two && one.address === two.address && one.mask === two.mask && one.bits === two.bits;
  return changed(
    first,
    common(first.a, other.a),
    common(first.z, other.z),
    common(first.c, other.c),
    sameCell ? one : undefined,
  );
}

/** The bits of `mask` at a data address, if all are known. */
function knownBits({ a, cell }: Facts, address: number | undefined, mask: number): number {
  if (address === REGISTER_ADDRESS.a) return a === UNKNOWN ? UNKNOWN : a & mask;
  return cell && cell.address === address && (cell.mask & mask) === mask ? cell.bits & mask : UNKNOWN;
}

function withBit({ cell }: Facts, address: number, bit: number, level: number): KnownCell {
  const { mask, bits } = cell?.address === address ? cell : { mask: 0, bits: 0 };
  return { address, mask: mask | (1 << bit), bits: (bits & ~(1 << bit)) | (level << bit) };
}

/** The nine-bit result of an operation, negative after a borrow; undefined unless it is certain. */
function certainResult({ form, data, immediate, bit = 0 }: Instruction, facts: Facts): number | undefined {
  const { a, c } = facts;
  const withItself = data === REGISTER_ADDRESS.a;
  const operand = immediate ?? knownBits(facts, data, 0xff);
  const bothKnown = a !== UNKNOWN && operand !== UNKNOWN;
  switch (form.mnemonic) {
    case 'ldi':
      return immediate;
    case 'ld':
      return known(form.access === 'write' ? a : operand);
    case 'inc':
    case 'dec':
      return operand === UNKNOWN ? undefined : operand + (form.mnemonic === 'inc' ? 1 : -1);
    case 'set':
    case 'res':
      return operand === UNKNOWN ? undefined : (operand & ~(1 << bit)) | (form.mnemonic === 'set' ? 1 << bit : 0);
    case 'add':
    case 'addi':
      return bothKnown ? a + operand : undefined;
    case 'and':
    case 'andi':
      return operand === 0 || bothKnown ? a & operand : undefined;
    case 'sub':
    case 'subi':
    case 'cp':
    case 'cpi':
      return withItself ? 0 : bothKnown ? a - operand : undefined;
    case 'com':
      return a === UNKNOWN ? undefined : (a ^ 0xff) | ((a & 0x80) << 1);
    case 'rlc':
      return a === UNKNOWN || c === UNKNOWN ? undefined : (a << 1) | c;
    default:
      return undefined;
  }
}

function carryAfter({ form, immediate }: Instruction, before: Facts, result: number | undefined, core: Core): number {
  if (form.c === 'kept') return before.c;
  if (form.c === 'top bit') return before.a === UNKNOWN ? UNKNOWN : before.a >> 7;
  // Adding or subtracting zero never carries.
  const carry = result === undefined ? (immediate === 0 ? 0 : UNKNOWN) : (result >> 8) & 1;
  return carry !== UNKNOWN && form.c === 'borrow' && core.invertedCarry ? carry ^ 1 : carry;
}

function cellAfterWrite(
  { form, data, bit }: Instruction,
  before: Facts,
  result: number | undefined,
  rules: FactRules,
): KnownCell | undefined {
  // A pointer may point anywhere.
  if (data === undefined) return undefined;
  if (!rules.isSteady(data)) return before.cell;
  if (result !== undefined) return { address: data, mask: 0xff, bits: result & 0xff };
  if (bit !== undefined) return withBit(before, data, bit, Number(form.mnemonic === 'set'));
  return before.cell?.address === data ? undefined : before.cell;
}

/** For an instruction that goes on to the next one. */
export function factsAfter(instruction: Instruction, before: Facts, rules: FactRules): Facts {
  const { form, data } = instruction;
  const result = certainResult(instruction, before);
  const writes = form.access === 'write' || form.access === 'modify';
  const intoA =
    (form.operands[0] === 'a' && form.mnemonic !== 'cp' && form.mnemonic !== 'cpi') ||
    (writes && data === REGISTER_ADDRESS.a);
  let a = form.access === 'modify' && data === undefined ? UNKNOWN : before.a;
  if (intoA) a = result === undefined ? UNKNOWN : result & 0xff;
  const z = form.z === 'kept' ? before.z : result === undefined ? UNKNOWN : Number((result & 0xff) === 0);
  const c = carryAfter(instruction, before, result, rules.device.core);
  return changed(before, a, z, c, writes ? cellAfterWrite(instruction, before, result, rules) : before.cell);
}

/** What holds once a branch is taken or not; undefined if that cannot happen. */
export function factsOnBranch(
  { form: { mnemonic }, data, bit }: Instruction,
  before: Facts,
  taken: boolean,
  rules: FactRules,
): Facts | undefined {
  const whenTaken = mnemonic === 'jrz' || mnemonic === 'jrc' || mnemonic === 'jrs' ? 1 : 0;
  const flag = taken ? whenTaken : whenTaken ^ 1;
  const { a, z, c, cell } = before;
  if (mnemonic === 'jrz' || mnemonic === 'jrnz')
    return z === (flag ^ 1) ? undefined : changed(before, a, flag, c, cell);
  if (mnemonic === 'jrc' || mnemonic === 'jrnc')
    return c === (flag ^ 1) ? undefined : changed(before, a, z, flag, cell);
  if (data === undefined || bit === undefined) return changed(before, a, z, flag, cell);
  if (knownBits(before, data, 1 << bit) === (flag ^ 1) << bit) return undefined;
  return changed(before, a, z, flag, rules.isSteady(data) ? withBit(before, data, bit, flag) : cell);
}

/** The byte that an instruction stores, if that is certain. */
export function storedValue({ form, immediate }: Instruction, before: Facts): number {
  if (form.access !== 'write') return UNKNOWN;
  return immediate ?? (form.mnemonic === 'ld' ? before.a : UNKNOWN);
}
