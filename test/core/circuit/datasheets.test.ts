import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { characterOfCode } from '../../../core/circuit/parts/rom-a00';
import { benchTop, pinRange } from '../../support/bench-top';
import { boot, fixture } from '../../support/programs';

function wired(name, keys = {}, change = (source) => source) {
  const { parts } = JSON.parse(fixture(`../parts/${name}.circuit.json`).toString());
  return boot(change(fixture(`../parts/${name}.asm`).toString()), { parts: [{ ...parts[0], ...keys }] });
}
const messagesOf = ({ notices }) => [...new Set(notices.map(({ message }) => message))];
const textsOf = (chip) => new Set(Array.from({ length: 100 }, () => chip.runFor(0.0013).part('d').text));

describe('a seven-segment display', () => {
  it.each(['scan-by-segment', 'dimmed-digits'])('reads %s at every moment', (name) => {
    const chip = wired(name).runFor(0.05);
    expect([textsOf(chip), messagesOf(chip)]).toEqual([new Set(['1234']), []]);
  });

  it.each([
    ['dimmed-digits', 'ldi a,2', 'ldi a,7', /a frame takes 3[12]\.\d+ ms/],
    ['scan-by-segment', 'ldi a,1\n', 'ldi a,5\n', /a frame takes 3[45]\.\d+ ms/],
  ])('stands still when %s is slow, and says that it flickers', (name, from, to, frame) => {
    const chip = wired(name, {}, (source) => source.replaceAll(from, to)).runFor(0.15);
    expect([textsOf(chip), messagesOf(chip)[0]]).toEqual([new Set(['1234']), expect.stringMatching(frame)]);
  });

  it('stands still at any frame up to 58 ms, with ghosts on a blank digit', () => {
    const segments = pinRange('B', 0, 6);
    const levels = (pattern) => Object.fromEntries(segments.map((pin, bit) => [pin, (pattern >> bit) & 1]));
    const digits = pinRange('A', 0, 3);
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 58 }), (ms) => {
        const top = benchTop([{ id: 'd', type: 'seven-segment', segments, digits }]).set({
          PA0: 1,
          PA1: 1,
          PA2: 1,
          PA3: 1,
        });
        const seen = new Set();
        for (let turn = 0; top.machine.seconds < 0.3; turn++) {
          top.set({ [digits[(turn + 3) % 4]]: 1, [digits[turn % 4]]: 0 }).runFor((0.1 * ms) / 4000);
          top.set(levels([0x7f, 0x00, 0x06, 0x5b][turn % 4])).runFor((0.9 * ms) / 4000);
          if (top.machine.seconds > 0.2) seen.add(top.part('d').text);
        }
        expect(seen).toEqual(new Set(['8 12']));
        if (ms !== 21) expect(top.notices.length > 0).toBe(ms > 20);
      }),
      { numRuns: 30 },
    );
  });
});

describe('an HD44780', () => {
  it('shows the characters of ROM A00', () => {
    expect(wired('lcd-latin1').runFor(0.1).part('lcd').text[0]).toBe('25ｰC 5ｵs Σ円 ¥');
    const codes = [0x10, 0x80, 0xa0, 0xb1, 0xde, 0xdf, 0xe0, 0xe4, 0xee, 0xf4, 0xf7, 0xfd, 0xfe, 0xff];
    expect(codes.map(characterOfCode).join('')).toBe('   ｱﾞ°αµñΩπ÷ █');
  });

  it('shows both halves of a split row, and suggests the key without it', () => {
    const [split, whole] = [{ split: true }, {}].map((keys) => wired('lcd-16x1', keys).runFor(0.1));
    expect([split.part('lcd').text, messagesOf(split)]).toEqual([['Pressure 4.2 bar'], []]);
    expect([whole.part('lcd').text, messagesOf(whole)]).toEqual([
      ['Pressure'],
      [expect.stringMatching(/"split": true/)],
    ]);
  });

  it('is busy for its first 10 ms', () => {
    const chip = wired('lcd-bf-power-on').runTo('cmd');
    expect(chip.machine.seconds).toBeCloseTo(0.0101, 3);
    expect([chip.runFor(0.1).part('lcd').text[0], messagesOf(chip)]).toEqual(['HELLO', []]);
  });

  it('drops its busy flag while E stays high', () => {
    const chip = wired('lcd-bf-held').runTo('done');
    expect([chip.part('lcd').text[0], messagesOf(chip)]).toEqual(['OK', []]);
  });
});

describe('an I2C EEPROM', () => {
  it('writes nothing at a stop inside a byte', () => {
    const chip = wired('i2c-stop-mid-byte').runTo('done');
    expect([chip.part('e').bytes[5], messagesOf(chip)]).toEqual([0xff, [expect.stringMatching(/middle of a byte/)]]);
  });

  it('misses a start that comes during a write', () => {
    const chip = wired('i2c-start-while-busy').runTo('done');
    expect([chip.part('e').bytes[5], chip.peek(0x90)]).toEqual([0x42, 1]);
  });
});

describe('a low stop bit comes with the true rate, or with no figure', () => {
  const rateIn = (chip) => /or (\d+) baud;/.exec(messagesOf(chip)[0])?.[1];

  it('where a slow sender also reads as one three times as fast', () => {
    const chip = wired('wrong-baud').runFor(0.1);
    expect([messagesOf(chip)[0], rateIn(chip)]).toEqual([expect.stringContaining('low stop bit'), undefined]);
  });

  it('for any bytes at any rate', () => {
    let figures = 0;
    fc.assert(
      fc.property(
        fc.noBias(fc.integer({ min: 1200, max: 40_000 })),
        fc.uint8Array({ minLength: 1, maxLength: 30 }),
        (baud, bytes) => {
          const parts = [
            { id: 'a', type: 'serial', toChip: 'PA0', baud },
            { id: 'b', type: 'serial', fromChip: 'PA0' },
          ];
          const top = benchTop(parts, [{ at: '1ms', part: 'a', send: [...bytes] }]).runFor(0.3);
          for (const message of top.messages()) {
            const rate = /or (\d+) baud;/.exec(message)?.[1];
            if (rate) expect(Number(rate) / baud).toBeCloseTo(1, 1);
          }
          figures += Number(rateIn(top) !== undefined);
        },
      ),
      { numRuns: 200 },
    );
    expect(figures).toBeGreaterThan(60);
  });
});
