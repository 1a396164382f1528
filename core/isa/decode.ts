import { mirrorBitNumber } from './encode';
import type { Form } from './form';
import { isRegisterName, REGISTER_ADDRESS } from './registers';
import { FORMS } from './table';

export interface Instruction {
  /** The form is never an alias: `clr a` decodes as `sub a,a`. */
  readonly form: Form;
  readonly bit: number | undefined;
  /** The data operand's address, for direct and short-direct forms. */
  readonly data: number | undefined;
  readonly immediate: number | undefined;
  /** The 12-bit address that a jump, call or branch goes to. */
  readonly target: number | undefined;
}

/** The opcode bits that belong to an operand. */
function operandBits({ operands }: Form): number {
  if (operands.includes('b')) return 0xe0;
  if (operands.includes('e')) return 0xf8;
  return operands.includes('abc') ? 0xf0 : 0;
}

function formsByOpcode(): (Form | undefined)[] {
  const table = new Array<Form | undefined>(256).fill(undefined);
  for (const form of FORMS.filter(({ aliasOf }) => !aliasOf)) {
    const fixedBits = ~operandBits(form);
    for (let opcode = 0; opcode < 256; opcode++) if ((opcode & fixedBits) === form.opcode) table[opcode] = form;
  }
  return table;
}

/** The form of each first byte; undefined for the twelve illegal ones. */
export const FORM_BY_OPCODE: readonly (Form | undefined)[] = formsByOpcode();

/** Decodes the instruction at `pc` from its opcode and the two bytes after it; undefined when it is illegal. */
export function decode(pc: number, opcode: number, second: number, third: number): Instruction | undefined {
  const form = FORM_BY_OPCODE[opcode];
  if (!form) return undefined;
  let bit, data, immediate, target: number | undefined;
  for (const kind of form.operands) {
    if (kind === 'b') bit = mirrorBitNumber(opcode >> 5);
    else if (kind === 'rr') data = second;
    else if (kind === 'nn') immediate = form.size === 3 ? third : second;
    else if (kind === 'e') target = (pc + form.size + ((opcode << 24) >> 27)) & 0xfff;
    else if (kind === 'ee') target = (pc + form.size + ((third << 24) >> 24)) & 0xfff;
    else if (kind === 'abc') target = (second << 4) | (opcode >> 4);
    else if (kind !== 'a' && isRegisterName(kind)) data = REGISTER_ADDRESS[kind];
  }
  return { form, bit, data, immediate, target };
}

/** The signed distance from `pc` to `target` in the 12-bit address space, which wraps around. */
export function branchDistance(pc: number, target: number): number {
  return ((target - pc) << 20) >> 20;
}
