import { expect, it } from 'vitest';
import { benchTop } from '../../support/bench-top';
import { boot, fixture, withVectors } from '../../support/programs';

const FLOATING = 2;
const cut = (at, length = '10ms') => ({ at, power: false, for: length });

it('a power cut lets the pins go, and the program starts again with RAM unwritten', () => {
  const code = 'ldi drbr,10h / ldi 5,7 / ldi 90h,7 / ldi ddra,1 / ldi ora,1 / ldi dra,1 / reti\nl jp l';
  const chip = boot(withVectors(code), { device: '6265', stimulus: [cut('1ms')] });
  const { pins, data, chip: peripherals, program } = chip.machine;
  const bank = program.device.banks.find(({ kind }) => kind === 'ram');
  const seen = () => [pins.level(0), pins.level(1), data.isUnwritten(0x90), peripherals.banks.cellsOf(bank)[5] === 7];
  chip.runFor(0.0009);
  expect(seen()).toEqual([1, 1, false, true]);
  const { instructions } = chip.runFor(0.001).cpu;
  chip.runFor(0.009);
  expect([...seen(), chip.cpu.instructions]).toEqual([FLOATING, FLOATING, true, false, instructions]);
  chip.runFor(0.001);
  expect([...seen(), chip.cpu.resets, chip.notices]).toEqual([1, 1, false, true, 1, []]);
});

it('a program that trusts RAM across a cut is told so, however short the cut is', () => {
  const source = withVectors('jrr 0,dra,warm / ldi 90h,1\nwarm ld a,90h\nl jp l');
  const after = (entry) => boot(source, { stimulus: [{ at: '1ms', pin: 'PA0', level: 0 }, ...entry] }).runFor(0.02);
  const reset = [0, null].map((level, index) => ({ at: `${2 + index}ms`, pin: 'RESET', level }));
  expect([after(reset).kinds(), after([cut('2ms', '1us')]).kinds()]).toEqual([[], ['unwritten-read']]);
});

it.each([
  ['meet, in any order', [cut('20ms'), cut('10ms')]],
  ['overlap', [cut('10ms'), cut('15ms', '15ms')]],
  ['lie one within the other', [cut('10ms', '20ms'), cut('12ms', '1ms')]],
  ['have one without an end', [cut('10ms'), { at: '15ms', power: false }, { at: '30ms', power: true }]],
  ['follow one that was ended early', [cut('1ms', '1s'), { at: '2ms', power: true }, cut('10ms', '20ms')]],
])('the power is off for the whole of cuts that %s', (_, stimulus) => {
  const chip = boot(withVectors('stop'), { stimulus });
  const isOff = (seconds) => chip.runFor(seconds).cpu.sleep === 'off';
  expect([0.009, 0.002, 0.01, 0.008, 0.002].map(isOff)).toEqual([false, true, true, true, false]);
});

it('a chip that has no power at time 0 runs nothing', () =>
  expect(boot(withVectors('stop'), { stimulus: [{ at: '0s', power: false }] }).runFor(1).cpu.instructions).toBe(0));

it.each([
  ['a byte', 'ldi eectl,1 / ldi 3,42', [3], /at 03h in page 1 is spoilt/],
  ['a row', 'ldi eectl,5 / ldi 8,42 / ldi 15,42 / ldi eectl,0dh', [8, 15], /at 08h, 0Fh in page 1/],
])('a cut while %s of the EEPROM is written spoils just that, and says so', (_, code, offsets, message) => {
  const run = (at) => {
    const chip = boot(withVectors(`ldi drbr,2 / ${code} / stop`), {
      device: '6265',
      eeprom: new Uint8Array(128).fill(1),
      stimulus: [{ at, power: false }],
    }).runFor(0.02);
    const changed = [...chip.machine.chip.eeprom.state.bytes].flatMap((byte, index) =>
      byte === 1 ? [] : [[index - 64, byte]],
    );
    return { changed, notices: chip.notices };
  };
  expect(run('6ms')).toEqual({ changed: offsets.map((offset) => [offset, 42]), notices: [] });
  const { changed, notices } = run('2ms');
  expect(changed.map(([offset, byte]) => [offset, byte === 42])).toEqual(offsets.map((offset) => [offset, false]));
  expect(notices).toMatchObject([
    { kind: 'eeprom-spoilt', message: expect.stringMatching(message), line: code.split(' / ').at(-1) },
  ]);
});

it('a cut spoils a byte of the EEPROM though RESET went low just before, and does so once', () => {
  const stimulus = [{ at: '1ms', pin: 'RESET', level: 0 }, cut('2ms', '100us'), cut('3ms')];
  const chip = boot(withVectors('ldi drbr,1 / ldi eectl,1 / ldi 3,42 / stop'), { device: '6265', stimulus });
  expect(chip.runFor(0.02).notices).toMatchObject([{ kind: 'eeprom-spoilt' }]);
  expect([42, 0xff]).not.toContain(chip.machine.chip.eeprom.state.bytes[3]);
});

it('displays go dark and start again, with no false write', () => {
  const { parts } = JSON.parse(fixture('../firmware/clock.circuit.json').toString());
  const stimulus = [{ at: '200ms', part: 'keys', press: '1', for: '60ms' }, cut('500ms', '100ms')];
  const chip = boot(fixture('../firmware/clock.asm'), { parts, stimulus });
  const shown = (seconds) => [chip.runFor(seconds).part('lcd').text[0], chip.part('digits').text];
  expect([0.49, 0.05, 0.5].map(shown)).toEqual([
    ['ST6 CLOCK', '1300'],
    ['', '    '],
    ['ST6 CLOCK', '1200'],
  ]);
  expect(chip.notices).toEqual([]);
});

it('a shift register is cleared, and a motor coasts', () => {
  const parts = [
    { id: 'sr', type: '74hc595', data: 'PA0', clock: 'PA1', latch: 'PA2' },
    { id: 'led', type: 'led', pin: '!sr.Q1' },
    { id: 'motor', type: 'lag', input: 'sr.Q0', pin: 'PB0', time: '1s', volts: [0, 5] },
  ];
  const top = benchTop(parts, [cut('20s', '1s')])
    .set({ PA1: 0, PA2: 0 })
    .set({ PA1: 1, PA2: 1 });
  const seen = (seconds) => [
    top.runFor(seconds).part('sr').outputs,
    top.part('led').brightness,
    top.part('motor').value,
  ];
  expect([19.5, 1, 0.6].map(seen)).toEqual([
    [1, 1, 5],
    [0, 0, expect.closeTo(5 * Math.exp(-0.5), 3)],
    [0, 1, expect.closeTo(5 * Math.exp(-1.1), 3)],
  ]);
});
