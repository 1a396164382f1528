import { expect, it } from 'vitest';
import { compileExpression, scopeOf } from '../../../core/expressions/expressions';
import { boot } from '../../support/programs';

const { machine } = boot(
  'C .def 84h\nflags .def 85h\nLIMIT .equ 9 / ldi C,7 / ldi flags,3 / ldi x,C / ldi tscr,42h / ldi ior,10h / clr a\nhere nop',
).runTo('here');
const evaluate = (text) => compileExpression(text, scopeOf(machine.program)).read(machine);

it.each([
  ['C', 7],
  ['flags', 3],
  ['flags.z', 1],
  ['flags.c', 0],
  ['x', 0x84],
  ['[x]', 7],
  ['[&C+1]', 3],
  ['[85h]', 3],
  ['LIMIT*2', 18],
  ['pc == here', 1],
  ['here.d', 0x51],
  ['cycles', 24],
  ['ior', 0x10],
  ['tscr.ETI', 1],
  ['tscr.PS', 2],
  ['C.2', 1],
  ['pins.PA0', 1],
  ['C & 1 == 1', 1],
  ['C > 6 && C <= 7', 1],
  ['!C || a != 0', 0],
  ['a && 1/a', 0],
  ['FFh', 255],
])('%s is %d, and looking changes nothing', (text, value) => {
  const before = machine.snapshot();
  expect([evaluate(text), machine.snapshot()]).toEqual([value, before]);
});

it.each([
  ['LIMT', /Did you mean 'LIMIT'/],
  ['z', /flags\.z/],
  ['C = 7', /'==' to compare/],
  ['[300]', /not a data address/],
  ['1/a', /zero/],
  ['pins.PE0', /no pin PE0/],
  ['tscr.X', /no bit named X/],
  ['&1', /variable or a register/],
  ['', /missing/],
  ['process.exit(1)', /Expected an operator/],
])('%j names its fault', (text, message) => expect(() => evaluate(text)).toThrow(message));
