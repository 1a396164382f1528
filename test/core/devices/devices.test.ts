import { describe, expect, it } from 'vitest';
import { DEVICES, findDevice, unknownDeviceMessage } from '../../../core/devices/catalog';
import { dataKindAt } from '../../../core/devices/data-space';
import { deviceNames } from '../../../core/devices/names';
import { pinsOf } from '../../../core/devices/pins';
import { programSkeleton } from '../../../core/editing/skeleton';
import { bankSummary, peripheralNames, romRange } from '../../../core/reference/device-summary';
import { analyse, boot } from '../../support/programs';

/** `PA1-3 PB0` */
function pinRanges(device, wanted) {
  const names = device.ports
    .flatMap(pinsOf)
    .filter(wanted)
    .map(({ name }) => name);
  return names
    .join(' ')
    .replace(/(P\w)(\d)((?: \1\d)*)/g, (_, port, first, rest) => port + (first + rest.replace(/ P\w/g, '')));
}

describe('parts', () => {
  it.each([
    ['6200', 'BA0h-FFFh', '', 'ADC', 'PA123 PB013567', 'PB3567'],
    ['6201', '880h-FFFh', '', 'ADC', 'PA123 PB013567', 'PB3567'],
    ['6203', 'BA0h-FFFh', '', '', 'PA123 PB013567', ''],
    ['6208', 'BA0h-FFFh', '', '', 'PA0123 PB01234567', ''],
    ['6209', 'BA0h-FFFh', '', 'ADC', 'PA0123 PB01234567', 'PB4567'],
    ['6210', '880h-FFFh', '', 'ADC', 'PA0123 PB01234567', 'PB01234567'],
    ['6225', '080h-FFFh', '', 'ADC', 'PA01234567 PB01234567 PC4567', 'PA4567 PB01234567 PC4567'],
    ['6262', '880h-FFFh', '1 RAM, 1 EEPROM', 'ADC,AR timer,clock divider', 'PA45 PB02367 PC23', 'PA45 PC23'],
    ['6260', '080h-FFFh', '1 RAM, 2 EEPROM', 'ADC,AR timer,clock divider,SPI', 'PA0123 PB012367 PC234', 'PA0123 PC234'],
    [
      '6255',
      '080h-FFFh',
      '1 RAM',
      'ADC,AR timer,clock divider,SPI',
      'PA01234567 PB01234567 PC01234',
      'PA01234567 PC01234',
    ],
    ['6228', '080h-1FFFh', '2 RAM', 'ADC,AR timer,SPI,UART', 'PA012345 PB456 PC4567 PD1234567', 'PB456 PC45 PD1234567'],
  ])('%s', (name, rom, banks, peripherals, pins, analog) => {
    const device = findDevice(name);
    const actual = [
      romRange(device),
      bankSummary(device),
      peripheralNames(device).join(),
      pinRanges(device, () => true),
      pinRanges(device, (pin) => pin.analog),
    ];
    expect(actual).toEqual([rom, banks, peripherals, pins, analog]);
  });

  it.each([
    ['6215', 'NMI|port A|port B,port C|timer|ADC'],
    ['6265', 'NMI|port A,port B|port C,SPI|AR timer|timer,ADC'],
    ['6235', 'NMI,port C|port A,port E,SPI|port B,port D|AR timer|timer,ADC,UART'],
    ['6240', 'NMI|SPI|port A,port B,port C|timer,timer 2|ADC'],
    ['6280', 'NMI|SPI|port A,port B,port C|timer,AR timer|ADC,UART'],
    ['st60', '|port A|port B,port C|timer|ADC'],
  ])('%s has its vectors', (name, sources) => expect(findDevice(name).interruptSources.join('|')).toBe(sources));

  it.each([
    [
      '6265',
      {
        drbr: 0xe8,
        eectl: 0xea,
        armc: 0xd5,
        arlr: 0xdb,
        spimod: 0xe2,
        oscr: 0xdc,
        miscr: 0xdd,
        tcld: 7,
        wdog: 0xd8,
        dwr: 0xc9,
        psc: 0xd2,
      },
    ],
    [
      '6228',
      { drbr: 0xcb, prpr: 0xca, armc: 0xe5, arrc: 0xe9, uartcr: 0xd7, sdsr: 0xdd, sidr: 0xdc, ipr: 0xda, drd: 0xc3 },
    ],
    ['6235', { dre: 0xfc, ddre: 0xfd, ore: 0xfe, oscr: 0xdb, eectl: 0xdf }],
    ['6240', { drc: 0xc3, ddrc: 0xc6, orc: 0xcf, sidr: 0xc2, tscr2: 0xd7, lcdcr: 0xdc }],
    ['6285', { orb: 0xce, armc: 0xe5, uartdr: 0xd6 }],
  ])('%s has its register addresses', (name, expected) => {
    const names = deviceNames(findDevice(name));
    expect(Object.fromEntries(Object.keys(expected).map((key) => [key, names.get(key)?.value]))).toEqual(expected);
  });

  it('knows what lies at 00h', () =>
    expect(['st6', 'st63', '6210', '6262'].map((name) => dataKindAt(findDevice(name), 0))).toEqual([
      'ram',
      'bank',
      'missing',
      'bank',
    ]));
});

describe.each(DEVICES)('$name', (device) => {
  it('has one register at each address', () =>
    expect(new Set(device.registers.map(({ address }) => address)).size).toBe(device.registers.length));

  it('has a skeleton that is free of diagnostics, and runs under the hardware watchdog', () => {
    expect(analyse(programSkeleton(device)).all).toEqual([]);
    const chip = boot(programSkeleton(device), { watchdog: 'hardware' }).runFor(0.1);
    expect([chip.notices, chip.cpu.mode]).toEqual([[], 'normal']);
  });
});

describe('names', () => {
  it.each([
    ['ST62T10', 'ST6210'],
    ['st62e10c', 'ST6210'],
    ['6210', 'ST6210'],
    ['ST62T65CB6/HWD', 'ST6265'],
    ['ST6356', 'st63'],
    ['st63e85', 'st63'],
    ['ST6010', 'st60'],
    ['st6211', undefined],
    ['pic16', undefined],
  ])('%s', (name, expected) => expect(findDevice(name)?.name).toBe(expected));

  it('offers the near ones', () => expect(unknownDeviceMessage('st62t11')).toMatch(/nearest are ST6210, /));
});
