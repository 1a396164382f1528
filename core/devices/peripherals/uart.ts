// The UART, as in ST's datasheets of the ST6228 and the ST6230. Its rates and pins are unconfirmed.
import type { HardwareEvent, UartSpec } from '../device';
import { clearingFlags, enable, event, flag, type PeripheralDescription, registersOf } from './description';

export const [RXRDY, TXMT, NINTH] = [0x80, 0x40, 0x01];
const [RXIEN, TXIEN, BR] = [0x20, 0x10, 0x0e];

/** The clocks in one bit, by BR. */
const DIVISORS: readonly number[] = [6656, 3328, 1664, 832, 416, 256, 208];

export const UART_FRAME = [
  'the start bit',
  ...Array.from({ length: 8 }, (_, bit) => `data bit ${bit}`),
  'the ninth bit',
  'the stop bit',
];

export const UART_HALF_DUPLEX =
  'The UART receives nothing while it sends, and a SET or RES of one bit of UARTCR loses no flag';

export const hasKnownRate = (uartcr: number): boolean => (uartcr & BR) !== BR;

/** BR = 7 has no known rate, and is taken for the fastest. */
export const uartBitClocks = (uartcr: number): number => DIVISORS[Math.min((uartcr & BR) >> 1, DIVISORS.length - 1)];

/** RXRDY and TXMT lie two bits above their enables. */
export const uartRequests = (uartcr: number): boolean => ((uartcr >> 2) & uartcr & (RXIEN | TXIEN)) !== 0;

export const writeUartControl = clearingFlags(RXRDY | TXMT);

const UARTCR_FIELDS = [
  event(7, 'RXRDY', 'A byte has arrived; write 0 to clear'),
  event(6, 'TXMT', 'A byte has been sent; write 0, or the next byte, to clear'),
  enable(5, 'RXIEN', 'Receive interrupt'),
  enable(4, 'TXIEN', 'Transmit interrupt'),
  {
    name: 'BR',
    bit: 1,
    width: 3,
    description: 'Baud rate',
    meanings: [...DIVISORS.map((divisor) => `clock / ${divisor}`), 'reserved'],
  },
  flag(0, 'PTYEN', 'The ninth bit, to send or as received; the UART makes no parity', 'low', 'high'),
];

export function describeUart({ uartdr, uartcr, interrupt }: UartSpec): PeripheralDescription {
  const frameEnd = (name: string, mask: number): HardwareEvent => ({
    flag: { name, register: uartcr, mask },
    registers: [uartdr, uartcr],
    // The receiver ends in the middle of the stop bit.
    shortestPeriod: (held) => (UART_FRAME.length - 1) * Math.min(...held(uartcr).map(uartBitClocks)),
    unconfirmed: 'The UART takes 11 bits for a byte, at the rate that BR is thought to select',
  });
  const sending: HardwareEvent = {
    ...frameEnd('TXMT', TXMT),
    longestWait: (held) =>
      held(uartcr).every(hasKnownRate) ? UART_FRAME.length * Math.max(...held(uartcr).map(uartBitClocks)) : Infinity,
    job: {
      starts: (address) => address === uartdr,
      startClearsFlag: true,
      // A frame keeps the rate that it began with, which the register then no longer shows.
      cancels: (address, value, old) => address === uartcr && (!(value & TXMT) || ((value ^ old) & BR) !== 0),
    },
  };
  const readBack = { afterWrite: writeUartControl, rises: RXRDY | TXMT | NINTH, falls: NINTH };
  return {
    registers: registersOf(
      'UART',
      ['UARTDR', uartdr, 'UART data; a write sends it', { aliases: ['UDSR'], unconfirmed: true }],
      [
        'UARTCR',
        uartcr,
        'UART status and control',
        { aliases: ['USCR'], fields: UARTCR_FIELDS, readBack, unconfirmed: true },
      ],
    ),
    sources: [
      { name: 'UART', interrupt, enable: { register: uartcr, mask: RXIEN }, event: frameEnd('RXRDY', RXRDY) },
      { name: 'UART', interrupt, enable: { register: uartcr, mask: TXIEN }, event: sending },
    ],
  };
}
