// The two kinds of SPI, as in ST's datasheets of the ST6228 and the ST6255C. Their details are unconfirmed.
import type { FullSpiSpec, HardwareEvent, SimpleSpiSpec } from '../device';
import { clearingFlags, enable, event, flag, type PeripheralDescription, registersOf } from './description';

export const [SPRUN, SPIE, CPHA, SPCLK, SPIN, SPSTRT, CPOL] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x01];
export const SPINT = 0x80;
export const SOUT_TO_SPI = 0x01;

/** The clocks in one bit, by CD. */
const DIVISORS: readonly number[] = [1, 2, 4, 8, 16, 32, 64, 256].map((ratio) => 13 * ratio);

export const spiBitClocks = (spidiv: number): number => DIVISORS[spidiv & 7];
export const spiBitCount = (spidiv: number): number => (spidiv >> 3) & 0xf;
export const writeSpiDivider = clearingFlags(SPINT);

const SPIDIV_FIELDS = [
  event(7, 'SPINT', 'A transfer has ended, with SPIE set; write 0 to clear'),
  { name: 'DIV', bit: 3, width: 4, description: 'Bits in a transfer' },
  {
    name: 'CD',
    bit: 0,
    width: 3,
    description: 'Bit rate of a master',
    meanings: DIVISORS.map((divisor) => `clock / ${divisor}`),
  },
];

const SPIMOD_FIELDS = [
  flag(7, 'SPRUN', 'Transfer; clears at its end', 'none, or abort', 'running'),
  enable(6, 'SPIE', 'SPI interrupt'),
  flag(5, 'CPHA', 'When the first bit shows', 'once loaded', 'at the first edge'),
  flag(4, 'SPCLK', 'Who makes the clock', 'slave', 'master'),
  flag(3, 'SPIN', 'What is shifted in', 'zeros', 'Sin'),
  flag(2, 'SPSTRT', 'Start', 'at once', 'when Sin is high'),
  enable(1, 'EFILT', 'Input filters'),
  flag(0, 'CPOL', 'Clock at rest', 'low', 'high'),
];

const MISCR_FIELDS = [flag(0, 'M0', 'What drives the pin of Sout', 'its port', 'the SPI')];

const unconfirmed = true;

function describeSimpleSpi({ sdsr, sidr, interrupt }: SimpleSpiSpec): PeripheralDescription {
  return {
    registers: registersOf(
      'SPI',
      ['SDSR', sdsr, 'SPI data; a write arms it for eight pulses, and enables its interrupt', { unconfirmed }],
      ['SIDR', sidr, 'Any write disables the SPI interrupt', { unconfirmed }],
    ),
    sources: [{ name: 'SPI', interrupt, armedBy: sdsr, disarmedBy: sidr }],
  };
}

function describeFullSpi({ spidsr, spidiv, spimod, miscr, interrupt }: FullSpiSpec): PeripheralDescription {
  const registers = [spidiv, spimod];
  const transfer: HardwareEvent = {
    flag: { name: 'SPRUN', register: spimod, mask: SPRUN },
    clearsFlag: true,
    registers,
    longestWait(held) {
      if (held(spimod).some((mode) => mode & SPRUN && (mode & (SPCLK | SPSTRT)) !== SPCLK)) return Infinity;
      // Half a bit may have begun at an earlier, slower rate.
      const clocks = held(spidiv).map((value) => Math.max(1, spiBitCount(value)) * spiBitClocks(value));
      return Math.max(...clocks) + Math.max(...DIVISORS) / 2;
    },
    unconfirmed: 'The SPI shifts at the rate that CD is thought to select',
  };
  const ending: HardwareEvent = {
    flag: { name: 'SPINT', register: spidiv, mask: SPINT },
    registers,
    job: {
      starts: (address, value) => address === spimod && (value & SPRUN) !== 0,
      startClearsFlag: false,
      cancels: () => true,
    },
  };
  const divider = { fields: SPIDIV_FIELDS, readBack: { afterWrite: writeSpiDivider, rises: SPINT }, unconfirmed };
  return {
    registers: registersOf(
      'SPI',
      ['SPIDSR', spidsr, 'SPI data', { unconfirmed }],
      ['SPIDIV', spidiv, 'SPI flag, length and rate', divider],
      ['SPIMOD', spimod, 'SPI mode', { fields: SPIMOD_FIELDS, readBack: { falls: SPRUN }, unconfirmed }],
      ['MISCR', miscr, 'Miscellaneous control', { fields: MISCR_FIELDS, unconfirmed }],
    ),
    sources: [{ name: 'SPI', interrupt, enable: { register: spimod, mask: SPIE }, event: ending }],
    events: [transfer],
  };
}

export function describeSpi(spi: SimpleSpiSpec | FullSpiSpec): PeripheralDescription {
  return spi.kind === 'simple' ? describeSimpleSpi(spi) : describeFullSpi(spi);
}
