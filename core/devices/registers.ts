import * as bits from './bit-fields';
import type { BitField, Device, Port, Register, Timer } from './device';
import { pinsOf } from './pins';
import type { Unmodelled } from './unmodelled';

type Options = Partial<Pick<Register, 'aliases' | 'access' | 'reset' | 'fields' | 'modelled'>>;
type Row = readonly [name: string, address: number | undefined, description: string, options?: Options];
export type Hardware = Omit<Device, 'registers'>;

const writeOnly: Options = { access: 'write-only' };
const selector: Options = { ...writeOnly, reset: undefined };

/** Rows with no address are registers that the part lacks. */
function group(peripheral: string, ...rows: Row[]): Register[] {
  return rows.flatMap(([name, address, description, options]) =>
    address === undefined
      ? []
      : [
          {
            name,
            address,
            description,
            peripheral,
            aliases: [],
            access: 'read-write',
            reset: 0,
            fields: [],
            modelled: true,
            ...options,
          },
        ],
  );
}

function portRegisters(port: Port): Register[] {
  const fields = (description: string, meanings: string[]): BitField[] =>
    pinsOf(port)
      .map(({ name, bit }) => ({ name, bit, width: 1, description, meanings }))
      .reverse();
  const { name } = port;
  return group(
    `port ${name}`,
    [`DR${name}`, port.dr, `Port ${name} data`, { fields: fields('Level', ['low', 'high']) }],
    [`DDR${name}`, port.ddr, `Port ${name} direction`, { fields: fields('Direction', ['input', 'output']) }],
    [
      `OR${name}`,
      port.or,
      `Port ${name} options`,
      { fields: fields('Option', ['open drain, or plain input', 'push-pull, or interrupt or analog input']) },
    ],
  );
}

function timerRegisters(timer: Timer, index: number, all: readonly Timer[]): Register[] {
  const suffix = index === 0 ? '' : '2';
  const title = index === 0 ? 'Timer' : 'Timer 2';
  // Where there are two timers, the first also answers to numbered names.
  const numbered = (...names: string[]): string[] =>
    index === 0 && all.length > 1 ? names.map((name) => `${name}1`) : [];
  return group(
    title.toLowerCase(),
    [
      `PSCR${suffix}`,
      timer.pscr,
      `${title} prescaler`,
      { reset: 0x7f, aliases: [`PSC${suffix}`, ...numbered('PSCR', 'PSC')] },
    ],
    [`TCR${suffix}`, timer.tcr, `${title} counter`, { reset: 0xff, aliases: numbered('TCR') }],
    [
      `TSCR${suffix}`,
      timer.tscr,
      `${title} status and control`,
      { fields: bits.TSCR_FIELDS, aliases: numbered('TSCR') },
    ],
  );
}

function serialRegisters({ uart, spi }: Hardware): Register[] {
  const simple = spi?.kind === 'simple' ? spi : undefined;
  const full = spi?.kind === 'full' ? spi : undefined;
  return [
    ...group(
      'UART',
      ['UARTDR', uart?.uartdr, 'UART data; a write sends it', { aliases: ['UDSR'] }],
      ['UARTCR', uart?.uartcr, 'UART status and control', { aliases: ['USCR'], fields: bits.UARTCR_FIELDS }],
    ),
    ...group(
      'SPI',
      ['SDSR', simple?.sdsr, 'SPI data; a write arms it for eight pulses, and enables its interrupt'],
      ['SIDR', simple?.sidr, 'Any write disables the SPI interrupt'],
      ['SPIDSR', full?.spidsr, 'SPI data'],
      ['SPIDIV', full?.spidiv, 'SPI flag, length and rate', { fields: bits.SPIDIV_FIELDS }],
      ['SPIMOD', full?.spimod, 'SPI mode', { fields: bits.SPIMOD_FIELDS }],
      ['MISCR', full?.miscr, 'Miscellaneous control', { fields: bits.MISCR_FIELDS }],
    ),
  ].map((register) => ({ ...register, unconfirmed: true }));
}

/** Every register of a part, by address. */
export function registersOf(hardware: Hardware, unmodelled: readonly Unmodelled[], hasOscoff = false): Register[] {
  const { adc, arTimer } = hardware;
  const adcrFields = hasOscoff ? [...bits.ADCR_FIELDS, bits.oscoffField(2)] : bits.ADCR_FIELDS;
  return [
    ...hardware.ports.flatMap(portRegisters),
    ...hardware.timers.flatMap(timerRegisters),
    ...group(
      'interrupts',
      ['IOR', hardware.ior, 'Interrupt options', { ...writeOnly, fields: bits.IOR_FIELDS }],
      ['IPR', hardware.ipr, 'Interrupt polarity', { fields: bits.IPR_FIELDS }],
    ),
    ...group(
      'memory',
      ['DRWR', hardware.drwr, 'Which 64 bytes of ROM are seen at 40h-7Fh', { ...selector, aliases: ['DWR'] }],
      ['PRPR', hardware.prpr, 'Which 2K page of ROM is seen at 000h-7FFh', writeOnly],
      ['DRBR', hardware.drbr, 'Which bank is seen at 00h-3Fh, one bit at a time', writeOnly],
    ),
    ...group(
      'ADC',
      ['ADR', adc?.adr, 'ADC result', { access: 'read-only' }],
      ['ADCR', adc?.adcr, 'ADC control', { reset: 0x40, fields: adcrFields }],
    ),
    ...group('watchdog', [
      'WDGR',
      hardware.wdgr,
      'Watchdog',
      { reset: 0xfe, aliases: ['WDR', 'DWDR', 'WDOG'], fields: bits.WDGR_FIELDS },
    ]),
    ...group('EEPROM', [
      'EECTL',
      hardware.eectl,
      'EEPROM control; only E2BUSY reads back',
      { fields: bits.EECTL_FIELDS },
    ]),
    ...group('clock', ['OSCR', hardware.oscr, 'Clock divider', { ...writeOnly, fields: bits.OSCR_FIELDS }]),
    ...group(
      'AR timer',
      ['ARMC', arTimer?.armc, 'AR timer mode control', { fields: bits.ARMC_FIELDS }],
      ['ARSC0', arTimer?.arsc0, 'AR timer flags', { fields: bits.ARSC0_FIELDS }],
      ['ARSC1', arTimer?.arsc1, 'AR timer clock and edge', { fields: bits.ARSC1_FIELDS }],
      ['ARRC', arTimer?.arrc, 'AR timer reload or capture value'],
      ['ARCP', arTimer?.arcp, 'AR timer compare value'],
      ['ARLR', arTimer?.arlr, 'AR timer counter'],
    ),
    ...serialRegisters(hardware),
    ...group('32 kHz oscillator', [
      'OCR32',
      hardware.oscillator32k?.ocr32,
      '32 kHz oscillator status and control',
      { fields: bits.OCR32_FIELDS },
    ]),
    ...unmodelled.flatMap(({ name: peripheral, registers }) =>
      registers.flatMap(([name, address, description, fields = []]) =>
        group(peripheral, [name, address, description, { fields, modelled: false }]),
      ),
    ),
  ].sort((left, right) => left.address - right.address);
}
