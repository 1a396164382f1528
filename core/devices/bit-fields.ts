import type { BitField } from './device';

function flag(
  bit: number,
  name: string,
  description: string,
  ...meanings: [whenClear: string, whenSet: string]
): BitField {
  return { name, bit, width: 1, description, meanings };
}

function enable(bit: number, name: string, description: string): BitField {
  return flag(bit, name, description, 'off', 'on');
}

function event(bit: number, name: string, description: string): BitField {
  return flag(bit, name, description, 'no', 'yes');
}

const powersOfTwo = Array.from({ length: 8 }, (_, power) => `divide by ${2 ** power}`);

export const IOR_FIELDS: readonly BitField[] = [
  flag(6, 'LES', 'What raises interrupt #1', 'falling edge', 'low level'),
  flag(5, 'ESB', 'What raises interrupt #2', 'falling edge', 'rising edge'),
  enable(4, 'GEN', 'Interrupts #1 to #4'),
];

export const ADCR_FIELDS: readonly BitField[] = [
  enable(7, 'EAI', 'Interrupt at the end of a conversion'),
  event(6, 'EOC', 'Conversion finished (read-only)'),
  flag(5, 'STA', 'Start a conversion (reads 0)', 'no', 'start'),
  enable(4, 'PDS', 'Converter power'),
];

export const TSCR_FIELDS: readonly BitField[] = [
  event(7, 'TMZ', 'Counter reached zero; software clears it'),
  enable(6, 'ETI', 'Timer interrupt'),
  flag(5, 'TOUT', 'Timer pin direction', 'input', 'output'),
  flag(4, 'DOUT', 'Level to output, or kind of input', 'low, or count edges', 'high, or count while high'),
  flag(3, 'PSI', 'Prescaler', 'held', 'running'),
  { name: 'PS', bit: 0, width: 3, description: 'Prescaler ratio', meanings: powersOfTwo },
];

export const WDGR_FIELDS: readonly BitField[] = [
  { name: 'T', bit: 2, width: 6, description: 'Time until reset, with bit 7 as the least significant' },
  flag(1, 'SR', 'Software reset', 'reset now, if active', 'no reset'),
  flag(0, 'C', 'Software activation', 'not activated', 'active until reset'),
];

export const EECTL_FIELDS: readonly BitField[] = [
  flag(6, 'E2OFF', 'EEPROM power', 'on', 'off'),
  flag(3, 'E2PAR1', 'Write the gathered row', 'no', 'start'),
  enable(2, 'E2PAR2', 'Gather bytes of one row'),
  event(1, 'E2BUSY', 'A write is in progress (read-only)'),
  enable(0, 'E2ENA', 'Writing'),
];

export const ARMC_FIELDS: readonly BitField[] = [
  flag(7, 'TCLD', 'Load the counter from ARRC', 'no', 'load'),
  enable(6, 'TEN', 'Counting'),
  enable(5, 'PWMOE', 'PWM output'),
  enable(4, 'EIE', 'Interrupt on an input edge'),
  enable(3, 'CPIE', 'Interrupt on a match'),
  enable(2, 'OVIE', 'Interrupt on overflow'),
  {
    name: 'ARMC',
    bit: 0,
    width: 2,
    description: 'Mode',
    meanings: ['auto-reload', 'capture', 'capture with reset', 'reload on an edge'],
  },
];

export const ARSC0_FIELDS: readonly BitField[] = [
  event(2, 'EF', 'An input edge came; write 0 to clear'),
  event(1, 'CPF', 'The counter matched ARCP; write 0 to clear'),
  event(0, 'OVF', 'The counter overflowed; write 0 to clear'),
];

export const ARSC1_FIELDS: readonly BitField[] = [
  { name: 'ARPS', bit: 5, width: 3, description: 'Prescaler ratio', meanings: powersOfTwo },
  { name: 'SL', bit: 2, width: 2, description: 'Input edge', meanings: ['none', 'rising', 'none', 'falling'] },
  {
    name: 'CC',
    bit: 0,
    width: 2,
    description: 'What is counted',
    meanings: ['clock', 'clock / 3', 'input pin', 'reserved'],
  },
];

export const OSCR_FIELDS: readonly BitField[] = [
  {
    name: 'RS',
    bit: 0,
    width: 2,
    description: 'Clock ratio',
    meanings: [1, 2, 4, 4].map((ratio) => `divide by ${ratio}`),
  },
];

export function oscoffField(bit: number): BitField {
  return flag(bit, 'OSCOFF', 'Main oscillator; the emulator keeps it running', 'on', 'off');
}

/** The clocks in one bit, by BR. No rate is known for BR = 7. */
export const UART_DIVISORS: readonly number[] = [6656, 3328, 1664, 832, 416, 256, 208];

export const UARTCR_FIELDS: readonly BitField[] = [
  event(7, 'RXRDY', 'A byte has arrived; write 0 to clear'),
  event(6, 'TXMT', 'A byte has been sent; write 0, or the next byte, to clear'),
  enable(5, 'RXIEN', 'Receive interrupt'),
  enable(4, 'TXIEN', 'Transmit interrupt'),
  {
    name: 'BR',
    bit: 1,
    width: 3,
    description: 'Baud rate',
    meanings: [...UART_DIVISORS.map((divisor) => `clock / ${divisor}`), 'reserved'],
  },
  flag(0, 'PTYEN', 'The ninth bit, to send or as received; the UART makes no parity', 'low', 'high'),
];

/** The clocks in one bit, by CD. */
export const SPI_DIVISORS: readonly number[] = [1, 2, 4, 8, 16, 32, 64, 256].map((ratio) => 13 * ratio);

export const SPIDIV_FIELDS: readonly BitField[] = [
  event(7, 'SPINT', 'A transfer has ended, with SPIE set; write 0 to clear'),
  { name: 'DIV', bit: 3, width: 4, description: 'Bits in a transfer' },
  {
    name: 'CD',
    bit: 0,
    width: 3,
    description: 'Bit rate of a master',
    meanings: SPI_DIVISORS.map((divisor) => `clock / ${divisor}`),
  },
];

export const SPIMOD_FIELDS: readonly BitField[] = [
  flag(7, 'SPRUN', 'Transfer; clears at its end', 'none, or abort', 'running'),
  enable(6, 'SPIE', 'SPI interrupt'),
  flag(5, 'CPHA', 'When the first bit shows', 'once loaded', 'at the first edge'),
  flag(4, 'SPCLK', 'Who makes the clock', 'slave', 'master'),
  flag(3, 'SPIN', 'What is shifted in', 'zeros', 'Sin'),
  flag(2, 'SPSTRT', 'Start', 'at once', 'when Sin is high'),
  enable(1, 'EFILT', 'Input filters'),
  flag(0, 'CPOL', 'Clock at rest', 'low', 'high'),
];

export const MISCR_FIELDS: readonly BitField[] = [flag(0, 'M0', 'What drives the pin of Sout', 'its port', 'the SPI')];

export const IPR_FIELDS: readonly BitField[] = ['B', 'A', 'C', 'D', 'E']
  .map((port, bit) => flag(bit, `IPR${port}`, `Interrupt line of port ${port}`, 'as it is', 'inverted'))
  .reverse();

export const OCR32_FIELDS: readonly BitField[] = [
  enable(7, 'EOSCI', 'Interrupt every 500 ms'),
  event(6, 'OSCEOC', '500 ms have passed; write 0 to clear'),
  enable(5, 'OSCRUN', '32 kHz oscillator'),
];

export const PSSCR_FIELDS: readonly BitField[] = [
  event(7, 'PIF', 'The supervisor has tripped'),
  enable(6, 'PEI', 'Supervisor interrupt'),
  flag(0, 'PSS', 'Comparator', 'low', 'high'),
];

export const LCDCR_FIELDS: readonly BitField[] = [
  { name: 'DS', bit: 6, width: 2, description: 'Duty cycle' },
  { name: 'HF', bit: 3, width: 3, description: 'Divider of the clock' },
  { name: 'LF', bit: 0, width: 3, description: 'Frame frequency' },
];
