import { describe, expect, it } from 'vitest';
import { DATA_SIZE, newCells } from '../../../core/emulator/cells';
import { framesOf, powerOnCpu } from '../../../core/emulator/cpu-state';
import { execute as runInnerLoop, LONGEST_INSTRUCTION, WRITE_CYCLES } from '../../../core/emulator/execute';
import { FORM_BY_OPCODE } from '../../../core/isa/decode';
import { MNEMONICS } from '../../../core/isa/form';
import { FORMS } from '../../../core/isa/table';
import { exampleLines } from '../../../core/reference/instruction-help';
import { boot, fixture, withVectors } from '../../support/programs';

const ADDRESSES = { a: 0xff, x: 0x80, y: 0x81, v: 0x82, w: 0x83 };
const IN_CPU = ['pc', 'z', 'c', 'mode'];

/** Runs one instruction from the state `before`, and gives the parts of the state that `wanted` names. */
function execute(instruction, { pc = 0x100, stack = [], ...before }, wanted, device = 'st6') {
  const { machine, cpu } = boot(`\t.org ${pc} / ${instruction} / .org 0c00h / .byte 16h`, { device });
  for (const address of stack) machine.control.push(address, 'call');
  for (const [key, value] of Object.entries(before)) {
    if (IN_CPU.includes(key)) cpu[key] = value;
    else machine.data.poke(ADDRESSES[key] ?? Number(key), value);
  }
  machine.run({ cycles: 1 });
  const read = (key) =>
    key === 'stack'
      ? framesOf(cpu).map(({ returnAddress }) => returnAddress)
      : IN_CPU.includes(key)
        ? cpu[key]
        : machine.data.peek(ADDRESSES[key] ?? Number(key));
  return Object.fromEntries(Object.keys(wanted).map((key) => [key, read(key)]));
}

describe("the manual's worked examples", () => {
  it.each([
    ['ADD A,22h', { 0x22: 0x33, a: 0x20 }, { a: 0x53 }],
    ['ADDI A,22h', { a: 0x20 }, { a: 0x42 }],
    ['ANDI A,33h', { a: 0b00001111 }, { a: 0b00000011 }],
    // Ruling: the address of the next instruction is stacked.
    ['CALL 8DCh', { pc: 0x345 }, { pc: 0x8dc, stack: [0x347] }],
    ['CLR 22h', { 0x22: 0x33 }, { 0x22: 0 }],
    ['COM A', { a: 0b10111001 }, { a: 0b01000110, c: 1 }],
    ['CP A,34h', { a: 0b11111000, 0x34: 0b00011100, z: 1 }, { z: 0, c: 1 }, 'st60'],
    ['CP A,34h', { a: 0b11111000, 0x34: 0b00011100, c: 1 }, { z: 0, c: 0 }],
    ['CPI A,00011100B', { a: 0b11111000, z: 1 }, { z: 0, c: 1 }, 'st60'],
    // The manual has these two at 45h, which is in the ROM window on every device, and cannot be written.
    ['DEC (X)', { x: 0x35, 0x35: 0x16 }, { 0x35: 0x15 }],
    ['INC (X)', { x: 0x35, 0x35: 0x16 }, { 0x35: 0x17 }],
    ['JP 5CDh', {}, { pc: 0x5cd }],
    ['JRC $+8', { c: 1 }, { pc: 0x108 }],
    ['JRNC $-5', { c: 0 }, { pc: 0xfb }],
    ['JRNZ $-5', { z: 0 }, { pc: 0xfb }],
    ['JRZ $+8', { z: 1 }, { pc: 0x108 }],
    ['JRR 4, 70h, $-20', { pc: 110, 0xc9: 0x20, c: 1 }, { pc: 90, c: 0 }],
    ['JRS 7,AFh,$+25', { pc: 123, 0xaf: 0x80 }, { pc: 148, c: 1 }],
    ['LD A,34h', { 0x34: 0x45 }, { a: 0x45, 0x34: 0x45 }],
    ['LDI 34h, 45h', {}, { 0x34: 0x45 }],
    ['RES 4,23h', { 0x23: 0xff }, { 0x23: 0b11101111 }],
    ['RET', { pc: 0x456, stack: [0x3df] }, { pc: 0x3df, stack: [] }],
    ['RETI', { pc: 0x456, stack: [0x3df], mode: 'interrupt' }, { pc: 0x3df, mode: 'normal' }],
    ['RLC A', { a: 0b10001001, c: 0 }, { a: 0b00010010, c: 1 }],
    ['SET 4,23h', { 0x23: 0 }, { 0x23: 0b00010000 }],
    ['SLA A', { a: 0b11001101 }, { a: 0b10011010, c: 1 }],
    ['SUB A,(Y)', { y: 0x23, 0x23: 0x53, a: 0x78 }, { a: 0x25, z: 0, c: 1 }, 'st60'],
    // Ruling: the manual's result needs 25h, and 25 is decimal.
    ['SUBI A,25h', { a: 0x56 }, { a: 0x31, z: 0, c: 1 }, 'st60'],
    ['SUBI A,25', { a: 0x56 }, { a: 0x3d, z: 0, c: 0 }],
  ])('%s from %j', (instruction, before, after, device = 'st6') =>
    expect(execute(instruction, before, after, device)).toEqual(after),
  );

  it('AND A,54h, which reads the ROM window', () => {
    const chip = boot('\tldi drwr,4 / ldi a,11001100b / AND A,54h / .org 114h / .byte 11110000b').step(3);
    expect(chip.peek('a')).toBe(0b11000000);
  });
});

describe('what is easy to get wrong', () => {
  it.each([
    ['ld a,0ffh', { a: 7 }, { a: 7, z: 0 }],
    ['inc 80h', { x: 0xff, c: 0 }, { x: 0, z: 1, c: 0 }],
    ['dec (x)', { x: 0xff, a: 0, c: 0 }, { a: 0xff, z: 0, c: 0 }],
    ['ld (x),a', { x: 0x80, a: 9 }, { x: 9 }],
    ['ld 84h,a', { a: 0, z: 0, c: 1 }, { z: 1, c: 1 }],
    ['ldi 0ffh,0', { a: 5, z: 0, c: 1 }, { a: 0, z: 0, c: 1 }],
    ['ldi a,0', { z: 0, c: 1 }, { z: 1, c: 1 }],
    ['clr x', { z: 0, c: 1 }, { z: 0, c: 1 }],
    ['clr a', { a: 5, z: 0, c: 1 }, { a: 0, z: 1, c: 0 }],
    ['clr a', { a: 5, c: 0 }, { a: 0, z: 1, c: 1 }, 'st60'],
    ['res 0,a', { a: 1, z: 0, c: 1 }, { a: 0, z: 0, c: 1 }],
    ['jrr 0,a,$+9', { a: 1, z: 1, c: 0 }, { pc: 0x103, z: 1, c: 1 }],
    ['jrs 0,a,$+9', { a: 0, z: 0, c: 1 }, { pc: 0x103, z: 0, c: 0 }],
    ['ret', {}, { pc: 0x101 }],
    ['reti', {}, { pc: 0x101, mode: 'normal' }],
    ['nop', { pc: 0xfff }, { pc: 0 }],
  ])('%s from %j', (instruction, before, after, device = 'st6') =>
    expect(execute(instruction, before, after, device)).toEqual(after),
  );

  it.each([
    ['st6', 6],
    ['st60', 4],
  ])('the %s loses the newest address after %d calls', (device, levels) => {
    const chip = boot(`\t${'call $+2 / '.repeat(levels + 1)}ret`, { device }).step(levels + 2);
    expect([chip.cpu.pc, chip.kinds()]).toEqual([2 * levels, ['stack-overflow']]);
  });

  it.each([
    ['st6', 'nmi'],
    ['st60', 'interrupt'],
  ])('the %s starts at FFEh in %s mode', (device, mode) => {
    expect(boot(withVectors('nop'), { device }).cpu).toMatchObject({ pc: 0xffe, mode, depth: 0 });
  });
});

describe.each(['st6', 'st60'])('flags for all operands on the %s', (device) => {
  const borrow = (a, b) => Number(device === 'st60' ? a >= b : a < b);
  const RULES = {
    add: (a, b) => [(a + b) % 256, Number((a + b) % 256 === 0), Number(a + b > 255)],
    sub: (a, b) => [(a - b + 256) % 256, Number(a === b), borrow(a, b)],
    cp: (a, b) => [a, Number(a === b), borrow(a, b)],
    and: (a, b, c) => [a & b, Number((a & b) === 0), c],
  };
  const UNARY = {
    'com a': (a) => [255 - a, Number(a === 255), Number(a >= 128)],
    'rlc a': (a, _, c) => [(2 * a + c) % 256, Number((2 * a + c) % 256 === 0), Number(a >= 128)],
    'sla a': (a) => [(2 * a) % 256, Number(a % 128 === 0), Number(a >= 128)],
    'inc a': (a, _, c) => [(a + 1) % 256, Number(a === 255), c],
    'dec a': (a, _, c) => [(a + 255) % 256, Number(a === 1), c],
  };
  const cases = [
    ...Object.entries(RULES).flatMap(([name, rule]) =>
      [`${name} a,v`, `${name} a,(x)`, `${name}i a,#`].map((form) => [form, rule, 256]),
    ),
    ...Object.entries(UNARY).map(([form, rule]) => [form, rule, 1]),
  ];

  it.each(cases)('%s', (form, rule, operands) => {
    const { machine, cpu } = boot(
      Array.from({ length: operands }, (_, b) => `\t.org ${2 * b} / ${form.replace('#', b)}`).join('\n'),
      { device },
    );
    const wrong = [];
    machine.data.poke(0x80, 0x82);
    for (let index = 0; index < operands * 512; index++) {
      const [b, a, c] = [index >> 9, (index >> 1) & 255, index & 1];
      machine.data.poke(0xff, a);
      machine.data.poke(0x82, b);
      Object.assign(cpu, { pc: 2 * b, c, z: c });
      machine.run({ cycles: cpu.cycles + 1 });
      if ([machine.data.peek(0xff), cpu.z, cpu.c].join() !== rule(a, b, c).join()) wrong.push({ a, b, c });
    }
    expect(wrong.slice(0, 3)).toEqual([]);
  });
});

describe('the inner loop takes the cycles of the table', () => {
  const opcodes = FORM_BY_OPCODE.flatMap((form, opcode) => (form ? [{ opcode, form, name: form.mnemonic }] : []));
  const inLoop = opcodes.filter(({ name }) => !['reti', 'wait', 'stop'].includes(name));

  // The flags and the operand are all ones or all zeros, so each branch goes both ways.
  it.each(inLoop)('for $name, opcode $opcode', ({ opcode, form }) => {
    const { machine } = boot(`\t.org 400h / .byte ${opcode},84h,84h`);
    const view = machine.rom.view(0);
    view.at(0x400);
    for (const bit of [0, 1]) {
      const cpu = { ...powerOnCpu(6), pc: 0x400, z: bit, c: bit, depth: 1 };
      runInnerLoop(cpu, view.code, newCells().fill(bit * 0xff, 0, DATA_SIZE), 1);
      expect(cpu).toMatchObject({ cycles: form.cycles, instructions: 1 });
    }
  });

  it('and so do its constants', () => {
    const writes = FORMS.filter(({ access }) => access === 'write' || access === 'modify');
    expect(new Set(writes.map(({ cycles }) => cycles))).toEqual(new Set([WRITE_CYCLES]));
    expect(Math.max(...FORMS.map(({ cycles }) => cycles))).toBe(LONGEST_INSTRUCTION);
  });
});

it('runs sums.asm to its stated results', () => {
  const chip = boot(fixture('sums.asm')).runTo('done');
  expect(chip.cpu).toMatchObject({ instructions: 952, cycles: 3376, z: 0, c: 1 });
  expect([
    chip.peek('crc'),
    chip.peek('prod_hi') * 256 + chip.peek('prod_lo'),
    [0x87, 0x88, 0x89].map(chip.peek),
    chip.notices,
  ]).toEqual([0xf4, 34773, [2, 4, 4], []]);
});

it.each(MNEMONICS)('the example of %s does what its comment says', (mnemonic) => {
  const example = exampleLines(mnemonic);
  const chip = boot([...example, '\tjp $'].join('\n'));
  const claimLine = example.findIndex((line) => line.includes(';'));
  const statement = chip.machine.program.source.statementsOnLine('main.asm', claimLine)[0];
  expect(example.join()).toMatch(new RegExp(`\\b${mnemonic}\\b`));
  if (!statement) return expect(['reti', 'stop', 'wait']).toContain(mnemonic);
  for (let steps = 0; steps < 50 && chip.cpu.pc !== statement.address + statement.size; steps++) chip.step();
  for (const [, name, value] of example[claimLine].matchAll(/(\w) = (\w+)/g)) {
    expect('ZC'.includes(name) ? chip.cpu[name.toLowerCase()] : chip.peek(name), name).toBe(parseInt(value, 16));
  }
});
