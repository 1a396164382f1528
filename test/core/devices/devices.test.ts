import { describe, expect, it } from 'vitest';
import { DEVICES, findDevice, unknownDeviceMessage } from '../../../core/devices/catalog';
import { dataKindAt } from '../../../core/devices/data-space';
import { deviceNames } from '../../../core/devices/names';
import { pinsOf } from '../../../core/devices/pins';
import { programSkeleton } from '../../../core/editing/skeleton';
import { bankSummary, peripheralNames, romRange } from '../../../core/reference/device-summary';
import { analyse, boot, withVectors } from '../../support/programs';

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

describe('devices', () => {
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
    ['6240', 'NMI|SPI|port A,port B,port C|timer,timer 2,32 kHz oscillator|ADC'],
    ['6242', 'NMI|SPI|port A,port B,port C|timer,timer 2|ADC'],
    ['6280', 'NMI|SPI|port A,port B,port C|timer,AR timer,32 kHz oscillator|ADC,UART'],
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
    [
      '6230',
      { udsr: 0xd6, uscr: 0xd7, oscoff: 0, scr1: 0xe8, scr4: 0xe3, rlcph: 0xe9, cmpl: 0xee, maskh: 0xef, maskl: 0xe0 },
    ],
    ['6246', { ocr32: 0xdb, psscr: 0xda, ds1: 7, hf0: 3, lf2: 2 }],
    ['6245', { ocr32: 0xdb, psscr: undefined }],
    ['6263', { spint: 7, sprun: 7, spie: 6, cpha: 5, spclk: 4, spin: 3, spstrt: 2, efilt: 1, cpol: 0, oscoff: 2 }],
    ['6208', { adcr: 0xd1, oscoff: 2, adr: undefined, sta: undefined }],
    ['6285', { ocr32: undefined, orb: 0xce, armc: 0xe5, uartdr: 0xd6 }],
  ])('%s has its register addresses', (name, expected) => {
    const names = deviceNames(findDevice(name));
    expect(Object.fromEntries(Object.keys(expected).map((key) => [key, names.get(key)?.value]))).toEqual(expected);
  });

  it('gives the larger devices a TIMER pin, but not the ST6242 and ST6246', () => {
    const large = ['6218', '6228', '6230', '6235', '6240', '6242', '6245', '6246', '6280', '6285'];
    expect(large.filter((name) => findDevice(name).timers[0].pin !== 'TIMER')).toEqual(['6242', '6246']);
  });

  it.each([
    ['6203', 'ldi 0d1h,4'],
    ['6240', 'ldi 0dah,40h'],
    ['6280', 'ldi 0dbh,20h'],
  ])('%s draws no warning for %s', (device, code) =>
    expect(analyse(withVectors(`${code} / reti / jp $`).replace('880h', '0c00h'), { device }).warnings).toEqual([]),
  );

  it('runs the watchdog of an ST639x whatever the option says', () =>
    expect(['st6391', 'st6385'].map((device) => boot(withVectors('jp $'), { device }).runFor(0.03).cpu.resets)).toEqual(
      [1, 0],
    ));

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
    ['ST63T94', 'st639x'],
    ['st639x', 'st639x'],
    ['ST6010', 'st60'],
    ['st6211', undefined],
    ['pic16', undefined],
  ])('%s', (name, expected) => expect(findDevice(name)?.name).toBe(expected));

  it('offers the near ones', () => expect(unknownDeviceMessage('st62t11')).toMatch(/nearest are ST6210, /));
});
