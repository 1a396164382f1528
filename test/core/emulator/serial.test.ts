import { describe, expect, it } from 'vitest';
import { findPin } from '../../../core/devices/signals';
import { History } from '../../../core/emulator/history';
import { debug } from '../../support/debug-client';
import { analyse, boot, stateOf, withVectors } from '../../support/programs';
import { firmware, uartFrame } from '../../support/serial-lines';
import { decodedValueHelp } from '../../../core/reference/register-help';
import { findDevice } from '../../../core/devices/catalog';

const changesOf = ({ machine, changes }, name) =>
  changes.filter(({ signal }) => signal === findPin(machine.program.device, name).number);
const level = (us, pin, value) => ({ at: `${us}us`, pin, level: value });
const HALT_IN_HANDLERS = Object.fromEntries(['0ff0h', '0ff2h', '0ff4h', '0ff6h', '0ffch'].map((at) => [at, 'jp $']));
/** Sets the chip up, turns interrupts on, and then runs `idle` for ever. A handler never returns. */
const start = (device, setUp, stimulus = [], idle = 'nop') =>
  boot(withVectors(`${setUp}\n\tldi ior,10h\n\treti\nidle\t${idle}\n\tjp idle`, HALT_IN_HANDLERS), {
    device,
    stimulus,
  });
const masterInMode = (mode) => `MODE .equ ${mode}\n${firmware('spi-master.asm')}`;

it.each([firmware('uart-echo.asm'), firmware('spi-toggled.asm'), masterInMode(0)])(
  'serial program %# draws no warning, and is told once that details are unconfirmed',
  (source) => {
    expect(analyse(source).warnings).toEqual([]);
    expect(boot(source).runFor(0.01).notices).toMatchObject([
      { kind: 'not-modelled', message: expect.stringMatching(/^The (UART|SPI) .* unconfirmed/) },
    ]);
  },
);

describe('UART', () => {
  const OUTPUT = 'ldi drd,20h / ldi ord,20h / ldi ddrd,20h';

  it.each([6656, 3328, 1664, 832, 416, 256, 208].map((clocks, rate) => [rate, clocks]))(
    'BR = %d sends a bit every %d clocks, and sets TXMT after eleven',
    (rate, clocks) => {
      const chip = start('6228', `${OUTPUT} / ldi uartcr,${0x10 | (rate << 1)} / ldi uartdr,55h`, [], 'wait');
      let sentAt;
      chip.machine.observer.interrupted = () => (sentAt = chip.machine.timebase.time - 2 * 13);
      const edges = changesOf(chip.runFor(0.01), 'PD5').slice(-10);
      // 55h alternates from the start bit on. Its top bit and the ninth are both low.
      expect(edges.map(({ time }) => (time - edges[0].time) / clocks)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 10]);
      expect([sentAt - edges[0].time, chip.cpu.serving]).toEqual([Math.ceil((11 * clocks) / 13) * 13, 4]);
    },
  );

  it('sends nothing on a pin that is an input, and still sets TXMT', () => {
    const chip = start('6228', 'ldi uartcr,0ch / ldi uartdr,0').runFor(0.001);
    expect([changesOf(chip, 'PD5'), chip.peek('uartcr')]).toEqual([[], 0x4c]);
  });

  it('sets TXMT on an ST6280, whose pins are unknown', () =>
    expect(start('6280', 'ldi uartcr,1ch / ldi uartdr,0').runFor(0.001).interrupts).toEqual([4]));

  it.each([
    ['a byte and its ninth bit', uartFrame(100, 0x9c), 0x9c, 0xa7],
    ['a low ninth bit', uartFrame(100, 0x9c, { ninth: 0 }), 0x9c, 0xa6],
    ['a sender that is 3 % fast', uartFrame(100, 0x53, { baud: 9900 }), 0x53, 0xa7],
    ['a sender that is 3 % slow', uartFrame(100, 0x53, { baud: 9330 }), 0x53, 0xa7],
    ['a spike over one sample', [...uartFrame(100, 0), level(252, 'PD4', 1), level(260, 'PD4', 0)], 0, 0xa7],
    ['a spike over two samples', [...uartFrame(100, 0), level(252, 'PD4', 1), level(275, 'PD4', 0)], 1, 0xa7],
    ['a glitch for a start bit', [level(100, 'PD4', 0), level(120, 'PD4', 1)], 0, 0x26],
  ])('receives %s', (_, stimulus, data, control) => {
    const chip = start('6228', 'ldi uartcr,26h', stimulus).runFor(0.002);
    expect([chip.peek('uartdr'), chip.peek('uartcr'), chip.interrupts]).toEqual([
      data,
      control,
      control & 0x80 ? [4] : [],
    ]);
  });

  it('gives up a reception when it sends', () => {
    const chip = start('6228', 'ldi uartcr,6 / ldi x,50 / dec x / jrnz $-1 / ldi uartdr,7', uartFrame(100, 0xff));
    expect([chip.runFor(0.004).peek('uartdr'), chip.peek('uartcr')]).toEqual([7, 0x46]);
  });
});

describe('the SPI of an ST6228', () => {
  const pulses = (byte, count = 8) =>
    Array.from({ length: count }, (_, index) => [
      level(100 + 20 * index, 'PD2', (byte >> (7 - (index % 8))) & 1),
      level(105 + 20 * index, 'PD1', 1),
      level(110 + 20 * index, 'PD1', 0),
    ]).flat();
  const slave = (setUp, stimulus, idle) => start('6228', setUp, [level(0, 'PD1', 0), ...stimulus], idle).runFor(0.001);

  it.each([
    ['a write to SDSR', 'ldi sdsr,0', 8, 0xb2, [1]],
    ['seven pulses', 'ldi sdsr,0', 7, 0x59, []],
    ['more pulses than eight', 'ldi sdsr,0', 11, 0xb2, [1]],
    ['a write to SIDR', 'ldi sdsr,0 / ldi sidr,0', 8, 0xb2, []],
    ['reset alone', 'nop', 8, 0xb2, []],
  ])('after %s', (_, setUp, count, data, interrupts) => {
    const chip = slave(setUp, pulses(0xb2, count));
    expect([chip.peek('sdsr'), chip.interrupts]).toEqual([data, interrupts]);
  });

  it('ends STOP', () => expect(slave('ldi sdsr,0', pulses(1), 'stop').interrupts).toEqual([1]));

  it('leaves a push-pull Sout to its port', () =>
    expect(changesOf(slave('ldi ord,8 / ldi ddrd,8 / ldi sdsr,0aah', pulses(0)), 'PD3')).toHaveLength(1));

  it('is on PB5 to PB7 of an ST6240', () => {
    const stimulus = [level(0, 'PD1', 0), ...pulses(0x4d)].map((entry) => ({
      ...entry,
      pin: `PB${+entry.pin[2] + 4}`,
    }));
    const chip = start('6240', 'ldi sdsr,0', stimulus).runFor(0.001);
    expect([chip.peek('sdsr'), chip.interrupts]).toEqual([0x4d, [1]]);
  });
});

describe('the SPI of an ST6265', () => {
  it.each([1, 2, 4, 8, 16, 32, 64, 256].map((ratio, rate) => [rate, 13 * ratio]))(
    'makes pulses at rate %d of %d clocks',
    (rate, clocks) => {
      const chip = start('6265', `ldi spidiv,${(5 << 3) | rate} / ldi spimod,0d0h`).runFor(0.003);
      const rises = changesOf(chip, 'PC4').filter((change) => change.level === 1);
      expect(rises.map(({ time }) => (time - rises[0].time) / clocks)).toEqual([0, 1, 2, 3, 4]);
      expect([chip.peek('spimod'), chip.peek('spidiv') >> 7, chip.interrupts]).toEqual([0x50, 1, [2]]);
    },
  );

  it.each([0, 0x01, 0x20, 0x21])('reads its own bytes through a wire from Sout to Sin, in mode %d', (mode) => {
    const chip = boot(masterInMode(mode));
    const { pins, program } = chip.machine;
    const [sin, sout] = ['PC2', 'PC3'].map((name) => findPin(program.device, name).number);
    pins.listen(sout, () => pins.drive(sin, pins.isHigh(sout) ? 5 : 0));
    expect([0x84, 0x85, 0x86].map(chip.runTo('done').peek)).toEqual([0xa5, 0x01, 0xce]);
  });

  it.each([
    ['SPIN = 0 shifts in zeros', '90h', [], 0, 0x10],
    ['SPIN = 1 shifts in Sin', '98h', [], 0xff, 0x18],
    ['SPSTRT waits while Sin is low', '9ch', [level(0, 'PC2', 0)], 0x5a, 0x9c],
    ['SPSTRT starts once Sin is high', '9ch', [level(0, 'PC2', 0), level(500, 'PC2', 1)], 0xff, 0x1c],
  ])('%s', (_, mode, stimulus, data, modeAfter) => {
    const chip = start('6265', `ldi spidsr,5ah / ldi spidiv,40h / ldi spimod,${mode}`, stimulus).runFor(0.001);
    expect([chip.peek('spidsr'), chip.peek('spimod'), chip.peek('spidiv')]).toEqual([data, modeAfter, 0x40]);
  });

  it('ends STOP as a slave, and not as a master', () => {
    const clock = [0, 100, 110, 120, 130].map((us, index) => level(us, 'PC4', index % 2));
    const interrupts = (mode) =>
      start('6265', `ldi spidiv,17h / ldi spimod,${mode}`, clock, 'stop').runFor(0.01).interrupts;
    expect([interrupts('0c0h'), interrupts('0d0h')]).toEqual([[2], []]);
  });
});

it.each([
  ['6228', 'ldi uartdr,1 / ldi uartdr,2', /cuts off/],
  ['6228', 'ldi uartcr,0eh', /BR = 7/],
  ['6265', 'ldi spimod,90h', /0 bits/],
  ['6265', 'ldi spidiv,41h / ldi spimod,90h / ldi spidsr,1', /under way/],
])('the %s notices %s, on its line', (device, code, message) =>
  expect(start(device, code).runFor(0.001).notices.slice(1)).toMatchObject([
    {
      kind: 'peripheral-misuse',
      message: expect.stringMatching(message),
      line: expect.stringContaining(code.split(' / ').at(-1)),
    },
  ]),
);

it.each([
  ['plain', 'nop', 0, [1]],
  ['plain', 'nop', 1, []],
  ['inverted', 'ldi ipr,2', 0, []],
  ['inverted', 'ldi ipr,2', 1, [1]],
])('IPR: with the port %s by %s and its pin at %d, a low level asks for %j', (_, code, pinLevel, interrupts) => {
  const source = withVectors(`ldi ior,50h / ldi ora,1 / ${code} / reti / jp $`, HALT_IN_HANDLERS);
  expect(boot(source, { device: '6228', stimulus: [level(0, 'PA0', pinLevel)] }).runFor(0.001).interrupts).toEqual(
    interrupts,
  );
});

it.each(['wait', 'stop'])('the 32 kHz oscillator ends %s every 500 ms, whatever the clock is', (sleep) => {
  const source = `
        .vers "st6240"
        .org 880h
start   ldi ocr32,0a0h
        ldi ior,10h
        reti
idle    ${sleep}
        jp idle
tick    res OSCEOC,ocr32
        reti
        .org 0ff2h
        jp tick
        .org 0ffeh
        jp start`;
  const chip = boot(source, { clock: 2e6 });
  expect([0.499, 0.003, 9.497, 0.003].map((seconds) => chip.runFor(seconds).interrupts.length)).toEqual([0, 1, 19, 20]);
});

it.each([
  ['6228', 'UARTCR', 0x06, /9615 baud at 8 MHz[^]*clock \/ 832/],
  ['6265', 'SPIDIV', 0x43, /8 bits of 13 µs at 8 MHz/],
  ['6265', 'SPIMOD', 0x10, /SPCLK .*\*\*master/],
  ['6228', 'IPR', 0x02, /IPRA .*\*\*inverted/],
  ['6240', 'OCR32', 0x20, /OSCRUN .*\*\*on/],
])('a hover on the %s decodes %s', (device, name, value, text) => {
  const register = findDevice(device).registers.find((candidate) => candidate.name === name);
  expect(decodedValueHelp(register, value, 8e6)).toMatch(text);
});

describe('stepping back', () => {
  // Each case starts some bits after the cycle at which its first frame does.
  it.each([
    ['a frame that is sent', firmware('uart-echo.asm'), [], 44 + 6.5 * 64, /^sending data bit 5$/],
    [
      'a frame that arrives',
      firmware('uart-echo.asm'),
      uartFrame(4000, 0x41),
      2462 + 5.5 * 64,
      /^receiving data bit 4$/,
    ],
    ["a master's transfer", masterInMode(0x20), [], 46 + 4 * 8, /^4 of 8/],
    ['a toggled transfer', firmware('spi-toggled.asm'), [], 34 + 4 * 14, /^4 of 8/],
  ])('works through the middle of %s', (_, source, stimulus, from, progress) => {
    const { machine } = boot(source, { stimulus });
    const history = new History(machine, { spacing: 200, checkpoints: 10_000, instructions: 0 });
    const runTo = (cycles) => {
      while (history.forward({ cycles }) === 'work');
    };
    runTo(from);
    expect((source.includes('uartdr') ? machine.chip.uart : machine.chip.spi).progress).toMatch(progress);
    const states = [];
    while (states.length < 200) {
      states.push(stateOf(machine));
      runTo(machine.cpu.cycles + 1);
    }
    const [end, atEnd] = [machine.cpu.cycles, stateOf(machine)];
    for (const expected of states.toReversed()) {
      Array.from(history.stepBack());
      expect(stateOf(machine)).toEqual(expected);
    }
    runTo(end);
    expect(stateOf(machine)).toEqual(atEnd);
  });

  it('shows the frame going backwards in the debugger', async () => {
    const session = await debug(firmware('uart-echo.asm'));
    const uart = async () => {
      const registers = await session.items(await session.scope('Peripherals'));
      const { Frame, Rate, BR } = await session.values(
        registers.find(({ name }) => name === 'UARTCR').variablesReference,
      );
      return [Frame, Rate, BR, await session.evaluate('pins.PD5')];
    };
    // The frame starts at cycle 44, and a bit takes 64 cycles. 'S' is 0101 0011.
    await session.breakAt([{ at: 'jrr TXMT', condition: 'cycles >= 44 + 3 * 64' }]);
    await session.go('continue');
    const there = await uart();
    expect(there).toEqual(['sending data bit 2', '9615 baud', '3 (clock / 832)', expect.stringMatching(/^0/)]);
    await session.go('stepBack');
    expect(await uart()).toEqual(['sending data bit 1', '9615 baud', '3 (clock / 832)', expect.stringMatching(/^0?1/)]);
    await session.go('continue');
    expect(await uart()).toEqual(there);
  });
});
