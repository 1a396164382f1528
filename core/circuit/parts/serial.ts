import { readInteger } from '../../assembler/options';
import { InputError } from '../../text/input-error';
import { choice, integer, optional, wire } from '../fields';
import { Drive, driveOfBit, type Wire } from '../nets';
import { partType, type PartContext } from '../part';
import { type FrameFormat, frameLabel, frameOf } from './serial-frame';
import { Receiver } from './serial-receiver';
import { TEXT_LIMIT } from './text-log';

/** How much the terminal on the board can scroll back. */
const SHOWN_CHARACTERS = 4000;
const [FROM_CHIP, TO_CHIP] = ['received', 'sent'];

function readBytes(given: unknown): string {
  const text = Array.isArray(given)
    ? given.map((byte) => String.fromCharCode(readInteger(byte, 0, 0xff))).join('')
    : given;
  if (typeof text !== 'string') throw new InputError('"send" must be text, or a list of bytes.');
  const [wide] = /[\u0100-\u{10ffff}]/u.exec(text) ?? [];
  if (wide) throw new InputError(`"${wide}" does not fit a byte. Send a list of bytes instead.`);
  if (text.length > TEXT_LIMIT) throw new InputError(`the limit is ${TEXT_LIMIT} bytes at a time.`);
  return text;
}

/** Sends frames back to back. */
function transmitter(
  format: FrameFormat,
  line: Wire,
  context: PartContext,
): { state: object; send(text: string): void } {
  // The first character of `queue` has been going out since `start`, and `bit` is the index of the bit now on the line.
  const state = { queue: '', start: 0, bit: 0 };
  const output = context.driver(line, Drive.High);
  const bitTime = context.hertz / format.baud;
  const rearm = context.alarm(
    () => (state.queue === '' ? Infinity : state.start + (state.bit + 1) * bitTime),
    () => {
      const byte = state.queue.charCodeAt(0);
      const frame = frameOf(format, byte);
      if (++state.bit < frame.length) return context.nets.set(output, driveOfBit(frame[state.bit]));
      context.decoded(TO_CHIP, state.start, frameLabel(byte));
      begin(state.queue.slice(1), state.start + frame.length * bitTime);
    },
  );
  const begin = (queue: string, start: number): void => {
    Object.assign(state, { queue, start, bit: 0 });
    context.nets.set(output, driveOfBit(queue === ''));
  };
  return {
    state,
    send(text) {
      if (state.queue.length + text.length > TEXT_LIMIT)
        context.misuse('queue', () => `has more than ${TEXT_LIMIT} bytes waiting to be sent, and drops these.`);
      else if (state.queue === '') begin(text, context.now());
      else state.queue += text;
      rearm();
    },
  };
}

export const serial = partType({
  type: 'serial',
  about: 'A terminal on a serial line',
  usualId: 'terminal',
  showsText: true,
  fields: {
    fromChip: optional(wire('the wire on which the chip sends'), undefined),
    toChip: optional(wire('the wire on which the chip receives'), undefined),
    baud: optional(integer('bits a second', 1, 1_000_000, [9600, 300, 1200, 2400, 4800, 19200]), 9600),
    bits: optional(integer('data bits in a frame', 5, 8), 8),
    parity: optional(choice('the parity bit', ['none', 'even', 'odd']), 'none' as const),
    stopBits: optional(integer('stop bits in a frame', 1, 2), 1),
  },
  check: ({ fromChip, toChip }) =>
    (fromChip ?? toChip)
      ? undefined
      : { key: 'fromChip', problem: 'a serial part needs "fromChip", "toChip" or both.' },
  actions: ({ toChip }) => (toChip ? { send: readBytes } : {}),
  handling: ({ toChip, ...format }) =>
    toChip && { kind: 'bytes', secondsEach: frameOf(format, 0).length / format.baud },
  lanes: ({ fromChip, toChip }) => ({ [FROM_CHIP]: fromChip, [TO_CHIP]: toChip }),
  build({ fromChip, toChip, ...format }, context) {
    const receiver = fromChip && new Receiver(format, fromChip, FROM_CHIP, context);
    const sender = toChip && transmitter(format, toChip, context);
    const { baud, bits, parity, stopBits } = format;
    return {
      state: [receiver?.state, sender?.state],
      view: () => ({
        type: 'serial',
        text: receiver?.log.last(SHOWN_CHARACTERS) ?? '',
        format: `${baud} ${bits}${parity[0].toUpperCase()}${stopBits}`,
        canSend: sender !== undefined,
      }),
      report: () => ({ text: receiver?.log.last() ?? '' }),
      act: ({ send = '' }) => sender?.send(send),
    };
  },
});
