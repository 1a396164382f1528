import type { Core } from '../../devices/device';
import type { Instruction } from '../../isa/decode';
import { REGISTER_ADDRESS } from '../../isa/registers';

export const UNKNOWN = -1;

/** What is certain before an instruction. Interrupt handlers are taken to restore A. */
export interface Facts {
  readonly a: number;
  readonly z: number;
  readonly c: number;
}

export const NOTHING_KNOWN: Facts = { a: UNKNOWN, z: UNKNOWN, c: UNKNOWN };

/** What holds on both paths. Gives `known` itself when nothing is lost. */
export function mergeFacts(known: Facts, other: Facts): Facts {
  const a = known.a === other.a ? known.a : UNKNOWN;
  const z = known.z === other.z ? known.z : UNKNOWN;
  const c = known.c === other.c ? known.c : UNKNOWN;
  return a === known.a && z === known.z && c === known.c ? known : { a, z, c };
}

/** The nine-bit result of an operation on A, negative after a borrow; undefined unless it is certain. */
function certainResult({ form, data, immediate }: Instruction, { a, c }: Facts): number | undefined {
  const withItself = data === REGISTER_ADDRESS.a;
  const operand = immediate ?? (withItself ? a : UNKNOWN);
  const bothKnown = a !== UNKNOWN && operand !== UNKNOWN;
  switch (form.mnemonic) {
    case 'ldi':
      return immediate;
    case 'ld':
      return form.access === 'write' && a !== UNKNOWN ? a : undefined;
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

/** For an instruction that goes on to the next one. */
export function factsAfter(instruction: Instruction, before: Facts, core: Core): Facts {
  const { form, data } = instruction;
  const result = certainResult(instruction, before);
  const intoA = form.operands[0] === 'a' && form.mnemonic !== 'cp' && form.mnemonic !== 'cpi';
  const mayHitA =
    (form.access === 'write' || form.access === 'modify') && (data === REGISTER_ADDRESS.a || form.mode === 'indirect');
  let a = mayHitA && form.mnemonic !== 'ld' ? UNKNOWN : before.a;
  if (intoA) a = result === undefined ? UNKNOWN : result & 0xff;
  const z = form.z === 'kept' ? before.z : result === undefined ? UNKNOWN : Number((result & 0xff) === 0);
  const c = carryAfter(instruction, before, result, core);
  return a === before.a && z === before.z && c === before.c ? before : { a, z, c };
}

/** What holds once a branch is taken or not; undefined if that cannot happen. */
export function factsOnBranch({ form }: Instruction, before: Facts, taken: boolean): Facts | undefined {
  const { mnemonic } = form;
  const whenTaken = mnemonic === 'jrz' || mnemonic === 'jrc' || mnemonic === 'jrs' ? 1 : 0;
  const flag = taken ? whenTaken : whenTaken ^ 1;
  if (form.c === 'tested bit') return { a: before.a, z: before.z, c: flag };
  const onZero = mnemonic === 'jrz' || mnemonic === 'jrnz';
  const known = onZero ? before.z : before.c;
  if (known !== UNKNOWN) return known === flag ? before : undefined;
  return { a: before.a, z: onZero ? flag : before.z, c: onZero ? before.c : flag };
}

/** The byte that an instruction stores, if that is certain. */
export function storedValue({ form, immediate }: Instruction, before: Facts): number {
  if (form.access !== 'write') return UNKNOWN;
  return immediate ?? (form.mnemonic === 'ld' ? before.a : UNKNOWN);
}
