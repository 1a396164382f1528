import { type AddressingMode, type Form, type Mnemonic, MNEMONICS, type OperandKind } from './form';

type Traits = Partial<Pick<Form, 'cycles' | 'z' | 'c' | 'flow' | 'access' | 'tail' | 'aliasOf'>>;
type Row = readonly [syntax: string, opcode: number, mode: AddressingMode, traits?: Traits];

const OPERANDS_WITH_A_BYTE: readonly OperandKind[] = ['rr', 'nn', 'ee', 'abc'];

/** The forms of one mnemonic. Traits default to four cycles, flags kept, and no data operand. */
function forms(mnemonic: Mnemonic, shared: Traits, ...rows: Row[]): Form[] {
  return rows.map(([syntax, opcode, mode, own]) => {
    const operands = (syntax ? syntax.split(',') : []) as OperandKind[];
    const {
      cycles = 4,
      z = 'kept',
      c = 'kept',
      flow = 'next',
      access = 'none',
      tail = [],
      aliasOf,
    } = { ...shared, ...own };
    const size = 1 + operands.filter((kind) => OPERANDS_WITH_A_BYTE.includes(kind)).length + tail.length;
    return { mnemonic, operands, mode, opcode, tail, size, cycles, z, c, flow, access, aliasOf };
  });
}

/** X, Y, V and W are 40h apart in the opcode map. */
function shortDirect(syntax: string, opcodeForX: number, traits?: Traits): Row[] {
  return ['x', 'y', 'v', 'w'].map((name, index) => [
    syntax.replace('r', name),
    opcodeForX + index * 0x40,
    'short direct',
    traits,
  ]);
}

/** The (x), (y) and rr forms of an operation lie at fixed distances from each other. */
function inMemory(syntax: string, opcodeForX: number, traits?: Traits): Row[] {
  return [
    [syntax.replace('m', '(x)'), opcodeForX, 'indirect', traits],
    [syntax.replace('m', '(y)'), opcodeForX + 0x08, 'indirect', traits],
    [syntax.replace('m', 'rr'), opcodeForX + 0x18, 'direct', traits],
  ];
}

const read: Traits = { access: 'read' };
const write: Traits = { access: 'write' };
const sum: Traits = { z: 'result', c: 'carry' };
const difference: Traits = { z: 'result', c: 'borrow' };
const shift: Traits = { z: 'result', c: 'top bit' };
const count: Traits = { z: 'result', access: 'modify' };
const flagBranch: Traits = { cycles: 2, flow: 'branch' };
const bitBranch: Traits = { cycles: 5, flow: 'branch', c: 'tested bit', access: 'read' };

/** The instruction set. Within a mnemonic, the assembler takes the first form that fits. */
export const FORMS: readonly Form[] = [
  forms('add', sum, ...inMemory('a,m', 0x47, read)),
  forms('addi', sum, ['a,nn', 0x57, 'immediate']),
  forms('and', { z: 'result' }, ...inMemory('a,m', 0xa7, read)),
  forms('andi', { z: 'result' }, ['a,nn', 0xb7, 'immediate']),
  forms('call', { flow: 'call' }, ['abc', 0x01, 'extended']),
  forms(
    'clr',
    {},
    ['a', 0xdf, 'direct', { ...difference, tail: [0xff], aliasOf: 'sub a,a' }],
    ['rr', 0x0d, 'direct', { ...write, tail: [0x00], aliasOf: 'ldi rr,0' }],
  ),
  forms('com', shift, ['a', 0x2d, 'inherent']),
  forms('cp', difference, ...inMemory('a,m', 0x27, read)),
  forms('cpi', difference, ['a,nn', 0x37, 'immediate']),
  forms('dec', count, ...shortDirect('r', 0x1d), ...inMemory('m', 0xe7)),
  forms('inc', count, ...shortDirect('r', 0x15), ...inMemory('m', 0x67)),
  forms('jp', { flow: 'jump' }, ['abc', 0x09, 'extended']),
  forms('jrc', flagBranch, ['e', 0x06, 'relative']),
  forms('jrnc', flagBranch, ['e', 0x02, 'relative']),
  forms('jrnz', flagBranch, ['e', 0x00, 'relative']),
  forms('jrr', bitBranch, ['b,rr,ee', 0x03, 'bit test and branch']),
  forms('jrs', bitBranch, ['b,rr,ee', 0x13, 'bit test and branch']),
  forms('jrz', flagBranch, ['e', 0x04, 'relative']),
  forms(
    'ld',
    { z: 'result' },
    ...shortDirect('a,r', 0x35, read),
    ...shortDirect('r,a', 0x3d, write),
    ...inMemory('a,m', 0x07, read),
    ...inMemory('m,a', 0x87, write),
  ),
  forms('ldi', {}, ['a,nn', 0x17, 'immediate', { z: 'result' }], ['rr,nn', 0x0d, 'immediate', write]),
  forms('nop', { cycles: 2, aliasOf: 'jrz $+1' }, ['', 0x04, 'inherent']),
  forms('res', { access: 'modify' }, ['b,rr', 0x0b, 'bit direct']),
  forms('ret', { cycles: 2, flow: 'return' }, ['', 0xcd, 'inherent']),
  forms('reti', { cycles: 2, flow: 'return', z: 'restored', c: 'restored' }, ['', 0x4d, 'inherent']),
  forms('rlc', shift, ['a', 0xad, 'inherent']),
  forms('set', { access: 'modify' }, ['b,rr', 0x1b, 'bit direct']),
  forms('sla', { ...shift, tail: [0xff], aliasOf: 'add a,a' }, ['a', 0x5f, 'inherent']),
  forms('stop', { cycles: 2, flow: 'sleep' }, ['', 0x6d, 'inherent']),
  forms('sub', difference, ...inMemory('a,m', 0xc7, read)),
  forms('subi', difference, ['a,nn', 0xd7, 'immediate']),
  forms('wait', { cycles: 2, flow: 'sleep' }, ['', 0xed, 'inherent']),
].flat();

export const FORMS_BY_MNEMONIC: ReadonlyMap<string, readonly Form[]> = new Map(
  MNEMONICS.map((mnemonic) => [mnemonic, FORMS.filter((form) => form.mnemonic === mnemonic)]),
);

export function isMnemonic(lowerCase: string): lowerCase is Mnemonic {
  return FORMS_BY_MNEMONIC.has(lowerCase);
}
