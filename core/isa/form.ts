import { REGISTER_ADDRESS, type RegisterName } from './registers';

// prettier-ignore
export const MNEMONICS = [
  'add', 'addi', 'and', 'andi', 'call', 'clr', 'com', 'cp', 'cpi', 'dec', 'inc', 'jp', 'jrc', 'jrnc', 'jrnz', 'jrr',
  'jrs', 'jrz', 'ld', 'ldi', 'nop', 'res', 'ret', 'reti', 'rlc', 'set', 'sla', 'stop', 'sub', 'subi', 'wait',
] as const;

export type Mnemonic = (typeof MNEMONICS)[number];

export type AddressingMode =
  | 'immediate'
  | 'direct'
  | 'short direct'
  | 'extended'
  | 'relative'
  | 'bit direct'
  | 'bit test and branch'
  | 'indirect'
  | 'inherent';

/**
 * Operands that carry a number: `rr` a data address, `nn` an immediate byte, `b` a bit number,
 * `e` a 5-bit and `ee` an 8-bit relative target, `abc` a 12-bit address.
 */
export type ValueOperand = 'rr' | 'nn' | 'b' | 'e' | 'ee' | 'abc';
export type OperandKind = RegisterName | '(x)' | '(y)' | ValueOperand;

/** `result`: Z tells whether the result is zero. `restored`: RETI brings back another flag pair. */
export type ZeroEffect = 'kept' | 'result' | 'restored';
/** `borrow` is inverted on the ST60 core. `top bit` is bit 7 of A before the instruction. */
export type CarryEffect = 'kept' | 'carry' | 'borrow' | 'top bit' | 'tested bit' | 'restored';

/** Where control goes. A `branch` may also go on to the next instruction; `sleep` does once woken. */
export type Flow = 'next' | 'branch' | 'jump' | 'call' | 'return' | 'sleep';

/** What the instruction does to its data operand: `rr`, `(x)`, `(y)` or a short-direct register. */
export type DataAccess = 'none' | 'read' | 'write' | 'modify';

/** One way to write an instruction. */
export interface Form {
  readonly mnemonic: Mnemonic;
  readonly operands: readonly OperandKind[];
  readonly mode: AddressingMode;
  /** The first byte, with any operand bits zero. */
  readonly opcode: number;
  /** The fixed bytes that an alias adds after its operands, such as the 00h of `clr rr`. */
  readonly tail: readonly number[];
  readonly size: number;
  readonly cycles: number;
  readonly z: ZeroEffect;
  readonly c: CarryEffect;
  readonly flow: Flow;
  readonly access: DataAccess;
  /** Set when the bytes are those of another instruction, which the decoder gives instead. */
  readonly aliasOf?: string;
}

export const CLOCKS_PER_CYCLE = 13;

/** `ld a,rr` */
export function formSyntax(form: Form): string {
  return `${form.mnemonic} ${form.operands.join(',')}`.trimEnd();
}

/** Whether the instruction after it can be the next to run. */
export function fallsThrough({ flow }: Form): boolean {
  return flow !== 'jump' && flow !== 'return';
}

/** The address of X or Y, for an instruction with the operand `(x)` or `(y)`. */
export function pointerOf({ mode, operands }: Form): number | undefined {
  return mode !== 'indirect' ? undefined : operands.includes('(x)') ? REGISTER_ADDRESS.x : REGISTER_ADDRESS.y;
}

/** The level of its flag or bit at which a branch is taken. */
export function takenAt({ mnemonic }: Form): number {
  return mnemonic === 'jrz' || mnemonic === 'jrc' || mnemonic === 'jrs' ? 1 : 0;
}
