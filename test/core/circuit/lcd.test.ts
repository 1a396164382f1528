import { expect, it } from 'vitest';
import { benchTop, pinRange } from '../../support/bench-top';
import { boot, fixture } from '../../support/programs';

/** An LCD that has been set up with two lines and switched on. */
function lcd({ wires = 8, ...keys } = {}) {
  const data = pinRange('B', 8 - wires, 7);
  const top = benchTop([{ id: 'lcd', type: 'hd44780', rs: 'PA0', e: 'PA1', rw: 'PA2', data, ...keys }]);
  const strobe = (rs, bits) =>
    top
      .set({ PA0: rs, PA2: 0, PA1: 1, ...Object.fromEntries(data.map((pin, bit) => [pin, (bits >> bit) & 1])) })
      .set({ PA1: 0 });
  const write = (rs, byte) => (wires === 8 ? [byte] : [byte >> 4, byte & 15]).forEach((bits) => strobe(rs, bits));
  const fetch = (rs) => {
    top.set({ ...Object.fromEntries(data.map((pin) => [pin, null])), PA0: rs, PA2: 1, PA1: 1 });
    const bits = data.reduce((all, pin, bit) => all | (top.level(pin) << bit), 0);
    top.set({ PA1: 0 });
    return bits;
  };
  /** Numbers are commands, and strings are data. */
  const send = (...items) => {
    for (const item of items)
      for (const byte of typeof item === 'string' ? Buffer.from(item, 'latin1') : [item]) {
        write(Number(typeof item === 'string'), byte);
        top.runFor(0.0016);
      }
    return top.part('lcd').text;
  };
  top.set({ PA1: 0 }).runFor(0.015);
  if (wires === 4) for (const nibble of [3, 3, 3, 2]) strobe(0, nibble).runFor(0.005);
  send(wires === 8 ? 0x38 : 0x28, 0x0c);
  return { top, send, write, read: (rs) => (wires === 8 ? fetch(rs) : (fetch(rs) << 4) | fetch(rs)) };
}

it.each([
  ['a second line', ['one', 0xc2, 'two'], ['one', '  two']],
  ['clear', ['one', 0x01, 'x'], ['x', '']],
  ['home', ['one', 0x02, 'x'], ['xne', '']],
  ['display off', ['one', 0x08], ['', '']],
  ['writing leftwards', [0x04, 0x82, 'abc'], ['cba', '']],
  ['a shift of the display', ['one', 0x1c, 0x1c, 0x18], [' one', '']],
  ['a move of the cursor', ['one', 0x10, 'x', 0x14, 'y'], ['onx y', '']],
  ['a shift with each write', [0x07, 0x90, 'ab'], ['              ab', '']],
  ['the end of the first line', [0xa7, 'ab'], ['', 'b']],
  ['a character of its own', [0x40, '\x1f\x11', 0x80, '\x0021\xdfC'], ['\x0021°C', '']],
])('shows %s, on four wires and on eight', (_, items, text) =>
  expect([4, 8].map((wires) => lcd({ wires }).send(...items))).toEqual([text, text]),
);

it('continues the first two rows in the third and the fourth', () =>
  expect(lcd({ columns: 20, rows: 4 }).send(0x94, 'three', 0xd4, 'four')).toEqual(['', '', 'three', 'four']));

it.each([4, 8])('answers on %i wires with the busy flag, the address and the data', (wires) => {
  const { top, send, write, read } = lcd({ wires });
  send('AB');
  write(0, 0x81);
  expect(read(0)).toBe(0x81);
  top.runFor(40e-6);
  expect([read(0), read(1), read(0) & 0x7f, top.messages()]).toEqual([0x01, 0x42, 0x02, []]);
});

it.each([
  [0x01, 1.5e-3, ''],
  [0x01, 1.53e-3, 'A'],
  [0x80, 35e-6, ''],
  [0x80, 38e-6, 'A'],
])('after the command %i and %d s, a write gives "%s"', (command, seconds, text) => {
  const { top, write } = lcd({ wires: 4 });
  write(0, command);
  top.runFor(seconds);
  write(1, 0x41);
  expect([top.part('lcd').text[0], top.kinds()]).toEqual([text, text ? [] : ['peripheral-misuse']]);
});

it('blames the line that lowers E when the clock does not wait after clearing', () => {
  const source = fixture('../firmware/clock.asm')
    .toString()
    .replace(/ldi a,2\s+jp msec/, 'ret');
  const { parts } = JSON.parse(fixture('../firmware/clock.circuit.json').toString());
  const chip = boot(Buffer.from(source), { parts }).runFor(0.1);
  expect(chip.notices[0]).toMatchObject({
    kind: 'peripheral-misuse',
    line: 'ld drc,a',
    message: /"lcd" is written while it is busy/,
  });
  expect(chip.part('lcd').text[0]).toMatch(/^[^S]*OCK$/);
});
