import { describe, expect, it } from 'vitest';
import { TEXT_LIMIT, TextLog } from '../../../core/circuit/parts/text-log';
import { benchTop } from '../../support/bench-top';
import { boot, fixture } from '../../support/programs';

describe('a serial part', () => {
  const sender = { id: 'a', type: 'serial', toChip: 'PA0' };
  const receiver = { id: 'b', type: 'serial', fromChip: 'PA0' };
  const sending = (send) => [{ at: '1ms', part: 'a', send }];

  it('sends a start bit, the data lowest first, the parity and the stop bits', () => {
    const top = benchTop([{ ...sender, baud: 1000, bits: 7, parity: 'odd', stopBits: 2 }], sending('CC')).runFor(
      0.0005,
    );
    const levels = Array.from({ length: 12 }, () => top.runFor(0.001).level('PA0'));
    expect(levels.join('')).toBe('011000010110');
  });

  it("talks with the chip's UART, and the analyser is told of each byte", () => {
    const parts = [{ id: 'tty', type: 'serial', fromChip: 'PD5', toChip: 'PD4' }];
    const chip = boot(fixture('../firmware/uart-echo.asm'), {
      parts,
      stimulus: [{ at: '5ms', part: 'tty', send: [0x31] }],
    }).runFor(0.01);
    expect([chip.part('tty').text, chip.decoded.slice(3)]).toEqual(['ST62', ['tty sent: 31 1', 'tty received: 32 2']]);
  });

  it('reads all 256 bytes back to back from a sender that is 3% slow', () => {
    const bytes = Array.from({ length: 256 }, (_, byte) => byte);
    const top = benchTop([{ ...sender, baud: 9312 }, receiver], sending(bytes)).runFor(0.3);
    expect([top.part('b').text, top.messages()]).toEqual([String.fromCharCode(...bytes), []]);
  });

  it.each([
    [8000, '0'],
    [4800, 'A'],
  ])('measures %i baud from a low stop bit in %j', (baud, text) => {
    const top = benchTop([{ ...sender, baud }, receiver], sending(text)).runFor(0.1);
    const [, measured] =
      /low stop bit. It measured a bit time of .* or (\d+) baud; a bit at 9600 baud takes 104.2 µs/.exec(
        top.messages()[0],
      );
    expect(Number(measured) / baud).toBeCloseTo(1, 2);
  });

  it('gives no rate for a lone pulse, which may be any number of bits', () =>
    expect(
      benchTop([{ ...sender, baud: 8000 }, receiver], sending('\0'))
        .runFor(0.1)
        .messages(),
    ).toEqual([expect.stringContaining("low stop bit. Its edges do not show the sender's rate")]));

  it('reports a wrong parity and a line that stays low, and overlooks a glitch', () => {
    const wrong = benchTop(
      [
        { ...sender, parity: 'odd' },
        { ...receiver, parity: 'even' },
      ],
      sending('A'),
    ).runFor(0.1);
    expect(wrong.messages()).toEqual(['"b" received a byte whose parity is not even.']);
    const top = benchTop([receiver]).set({ PA0: 0 }).runFor(20e-6).set({ PA0: 1 }).runFor(0.1);
    expect([top.part('b').text, top.messages()]).toEqual(['', []]);
    expect(top.set({ PA0: 0 }).runFor(0.1).messages()).toEqual([expect.stringContaining('has stayed low')]);
  });

  it('keeps only the end of a long text', () => {
    const log = new TextLog();
    const text = Array.from({ length: 30_000 }, (_, index) => `${index},`).join('');
    for (const character of text) log.add(character.charCodeAt(0));
    expect([log.last(), log.last(700)]).toEqual([text.slice(-TEXT_LIMIT), text.slice(-700)]);
  });
});

describe('an I2C EEPROM', () => {
  function bus(keys = {}) {
    const top = benchTop([{ id: 'rom', type: 'i2c-eeprom', scl: 'PA0', sda: 'PA1', ...keys }]);
    const clock = (bit) => {
      const level = top.set({ PA1: bit ? null : 0, PA0: null }).level('PA1');
      top.set({ PA0: 0 });
      return level;
    };
    const exchange = (byte) => [7, 6, 5, 4, 3, 2, 1, 0].reduce((all, bit) => (all << 1) | clock((byte >> bit) & 1), 0);
    return {
      top,
      /** A start, then bytes. Gives whether all were acknowledged. */
      send(...bytes) {
        top.set({ PA1: null, PA0: null }).set({ PA1: 0, PA0: 0 });
        return bytes.every((byte) => [exchange(byte), clock(1)][1] === 0);
      },
      read: (count) => Array.from({ length: count }, (_, index) => [exchange(0xff), clock(index === count - 1)][0]),
      stop: () => top.set({ PA1: 0, PA0: null }).set({ PA1: null }),
      bytes: (from, to) => top.part('rom').bytes.slice(from, to),
    };
  }

  it('writes at the stop, answers nothing for 5 ms, and reads on from its address', () => {
    const { top, send, read, stop, bytes } = bus();
    expect([send(0xa0, 0x10, 1, 2, 3), bytes(0x10, 0x11)]).toEqual([true, [0xff]]);
    stop().runFor(0.0049);
    expect(send(0xa0)).toBe(false);
    top.runFor(0.0002);
    expect([send(0xa0, 0x0f), send(0xa1), read(3), send(0xa1), read(2)]).toEqual([
      true,
      true,
      [0xff, 1, 2],
      true,
      [3, 0xff],
    ]);
  });

  it.each([
    [256, 8],
    [512, 16],
  ])('of %i bytes wraps a write inside its page of %i', (size, page) => {
    const { send, stop, bytes } = bus({ size });
    send(0xa0, page - 1, 1, 2);
    stop();
    expect([bytes(0, 1), bytes(page - 1, page + 1)]).toEqual([[2], [1, 0xff]]);
  });

  it.each([
    [4096, 32],
    [8192, 32],
    [16384, 64],
    [32768, 64],
    [65536, 128],
  ])('of %i bytes takes an address of two bytes, and has pages of %i', (size, page) => {
    const { top, send, read, stop, bytes } = bus({ size });
    expect([send(0xa2), send(0xa0, 0xff, 0xff, 1, 2)]).toEqual([false, true]);
    stop().runFor(0.006);
    expect([bytes(size - page, size - page + 1), bytes(size - 1)]).toEqual([[2], [1]]);
    expect([send(0xa0, (size - 1) >> 8, 0xff), send(0xa1), read(2), top.messages()]).toEqual([
      true,
      true,
      [1, 0xff],
      [],
    ]);
  });

  it('takes the block from the address, and ignores other addresses', () => {
    const { send, stop, bytes } = bus({ size: 1024, address: '54h' });
    expect([send(0xa0), send(0xac, 5, 9)]).toEqual([false, true]);
    stop();
    expect(bytes(0x205, 0x206)).toEqual([9]);
  });

  it('tells the analyser of starts, stops and bytes', () => {
    const { top, send, read, stop } = bus();
    send(0xa0, 7);
    send(0xa1);
    read(1);
    stop();
    expect(top.decoded).toEqual(
      ['S', '50 write', '07', 'S', '50 read', 'FF NAK', 'P'].map((text) => `rom I2C: ${text}`),
    );
  });
});
