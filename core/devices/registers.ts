import * as bits from './bit-fields';
import type { BitField, Device, Port, Register, Timer } from './device';
import { pinsOf } from './pins';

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

const UNMODELLED: Readonly<
  Record<string, readonly [peripheral: string, description: string, fields?: readonly BitField[]]>
> = {
  UARTDR: ['UART', 'UART data'],
  UARTCR: ['UART', 'UART control', bits.UARTCR_FIELDS],
  SDSR: ['SPI', 'SPI data'],
  SIDR: ['SPI', 'SPI interrupt disable'],
  SPIDSR: ['SPI', 'SPI data'],
  SPIDIV: ['SPI', 'SPI clock divider'],
  SPIMOD: ['SPI', 'SPI mode'],
  MISCR: ['miscellaneous control', 'Miscellaneous control'],
  OSCR: ['oscillator control', 'Oscillator control'],
  IPR: ['interrupt polarity', 'Interrupt polarity', bits.IPR_FIELDS],
  LCDCR: ['LCD', 'LCD control'],
};

/** Every register of a part, by address. `unmodelled` gives the addresses of those that only hold a byte. */
export function registersOf(hardware: Hardware, unmodelled: Readonly<Record<string, number>>): Register[] {
  const { adc, arTimer } = hardware;
  return [
    ...hardware.ports.flatMap(portRegisters),
    ...hardware.timers.flatMap(timerRegisters),
    ...group('interrupts', ['IOR', hardware.ior, 'Interrupt options', { ...writeOnly, fields: bits.IOR_FIELDS }]),
    ...group(
      'memory',
      ['DRWR', hardware.drwr, 'Which 64 bytes of ROM are seen at 40h-7Fh', { ...selector, aliases: ['DWR'] }],
      ['PRPR', hardware.prpr, 'Which 2K page of ROM is seen at 000h-7FFh', writeOnly],
      ['DRBR', hardware.drbr, 'Which bank is seen at 00h-3Fh, one bit at a time', writeOnly],
    ),
    ...group(
      'ADC',
      ['ADR', adc?.adr, 'ADC result', { access: 'read-only' }],
      ['ADCR', adc?.adcr, 'ADC control', { reset: 0x40, fields: bits.ADCR_FIELDS }],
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
    ...Object.entries(unmodelled).flatMap(([name, address]) => {
      const [peripheral, description, fields = []] = UNMODELLED[name];
      return group(peripheral, [name, address, description, { fields, modelled: false }]);
    }),
  ].sort((left, right) => left.address - right.address);
}
