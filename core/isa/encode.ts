import type { Form } from './form';

/** How far a relative branch reaches, counted from its own opcode. */
export const BRANCH_REACH = {
  e: { back: -15, forward: 16 },
  ee: { back: -125, forward: 130 },
} as const;

/** The opcode holds a bit number with its three bits in reverse order. Mirroring twice undoes it. */
export function mirrorBitNumber(bit: number): number {
  return ((bit & 1) << 2) | (bit & 2) | ((bit >> 2) & 1);
}

/** The bytes of `form` at `pc`. `values` has one number for each operand, already checked; targets are addresses. */
export function encode(form: Form, values: readonly number[], pc: number): number[] {
  const bytes = new Array<number>(form.size);
  let length = 0;
  bytes[length++] = form.opcode;
  for (let index = 0; index < form.operands.length; index++) {
    const value = values[index];
    switch (form.operands[index]) {
      case 'rr':
      case 'nn':
        bytes[length++] = value & 0xff;
        break;
      case 'b':
        bytes[0] |= mirrorBitNumber(value) << 5;
        break;
      case 'e':
        bytes[0] |= ((value - pc - form.size) & 0x1f) << 3;
        break;
      case 'ee':
        bytes[length++] = (value - pc - form.size) & 0xff;
        break;
      case 'abc':
        bytes[0] |= (value & 0x0f) << 4;
        bytes[length++] = (value >> 4) & 0xff;
        break;
    }
  }
  for (const byte of form.tail) bytes[length++] = byte;
  return bytes;
}
