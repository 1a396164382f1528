import { MAX_ROM_SIZE } from '../isa/memory-map';
import type { Bank, PortName } from './device';
import { BASIC, GENERIC, GENERIC_ST63, ST6218_6228, ST623X, ST624X, ST625X_626X, ST628X } from './families';
import type { DeviceRow } from './device-row';
import { describeOscillator32k } from './peripherals/oscillator-32k';
import { MISCR_WITHOUT_SPI, OSCOFF_IN_ADCR, SUPPLY_SUPERVISOR } from './peripherals/unmodelled';

type Traits = Omit<DeviceRow, 'name'>;

const banks = (kind: Bank['kind'], ...selects: number[]): Bank[] => selects.map((select) => ({ kind, select }));
const ram1 = banks('ram', 0x10);
const ram2 = banks('ram', 0x08, 0x10);
const eeprom1 = banks('eeprom', 0x01);
const eeprom2 = banks('eeprom', 0x01, 0x02);

function allPins(...ports: PortName[]): DeviceRow['pins'] {
  return Object.fromEntries(ports.map((port) => [port, [0xff, 0xff]]));
}

const generic: Traits = {
  family: GENERIC,
  generic: true,
  romStart: 0,
  romEnd: MAX_ROM_SIZE,
  pins: allPins('A', 'B', 'C'),
  timerPin: 'TIMER',
  oscoff: true,
};
const st63: Traits = { ...generic, family: GENERIC_ST63, banks: banks('ram', 0x04, 0x08, 0x10) };
const noAdc = { noAdc: true, unmodelled: [OSCOFF_IN_ADCR] };
const st6200: Traits = { family: BASIC, romStart: 0xba0, pins: { A: [0x0e, 0], B: [0xeb, 0xe8] } };
const st6209: Traits = { family: BASIC, romStart: 0xba0, pins: { A: [0x0f, 0], B: [0xff, 0xf0] }, timerPin: 'TIMER' };
const st6210: Traits = { ...st6209, romStart: 0x880, pins: { A: [0x0f, 0], B: [0xff, 0xff] } };
const st6215: Traits = { ...st6210, pins: { A: [0xff, 0xf0], B: [0xff, 0xff], C: [0xf0, 0xf0] }, oscoff: true };
const st6253: Traits = {
  family: ST625X_626X,
  romStart: 0x880,
  banks: ram1,
  pins: { A: [0x0f, 0x0f], B: [0xcf, 0], C: [0x1c, 0x1c] },
  arTimerPins: { inputPin: 'PB6', outputPin: 'PB7' },
  oscoff: true,
};
const st6252: Traits = {
  ...st6253,
  pins: { A: [0x30, 0x30], B: [0xcd, 0], C: [0x0c, 0x0c] },
  noSpi: true,
  unmodelled: [MISCR_WITHOUT_SPI],
};
const st6255: Traits = {
  ...st6253,
  romStart: 0x080,
  pins: { A: [0xff, 0xff], B: [0xff, 0], C: [0x1f, 0x1f] },
  timerPin: 'PC1',
};
const large = { romStart: 0x080, romEnd: 0x2000, pinout: 'unknown', timerPin: 'TIMER' } as const;
const st6218: Traits = { ...large, family: ST6218_6228, banks: ram2, pins: allPins('A', 'B', 'D'), oscoff: true };
const st6230: Traits = { ...large, family: ST623X, banks: [...ram2, ...eeprom2], pins: allPins('A', 'B', 'C', 'D') };
const st6240: Traits = {
  ...large,
  family: ST624X,
  banks: [...ram2, ...eeprom2],
  pins: allPins('A', 'B', 'C'),
  extras: [describeOscillator32k({ ocr32: 0xdb, interrupt: 3 })],
};
const st6245: Traits = { ...st6240, romEnd: 0x1000, banks: [...ram1, ...eeprom2] };
const st6280: Traits = { ...st6240, family: ST628X, banks: [...ram2, ...banks('lcd', 0x20, 0x40), ...eeprom2] };

export const DEVICE_TABLE: readonly DeviceRow[] = [
  { name: 'st6', ...generic },
  { name: 'st60', ...generic, core: { stackLevels: 4, hasNmi: false, invertedCarry: true } },
  { name: 'st63', ...st63 },
  { name: 'st639x', ...st63, watchdogAlwaysOn: true },
  { name: 'ST6200', ...st6200, romStartUnconfirmed: true },
  { name: 'ST6201', ...st6200, romStart: 0x880 },
  { name: 'ST6203', ...st6200, ...noAdc },
  { name: 'ST6208', ...st6209, ...noAdc },
  { name: 'ST6209', ...st6209 },
  { name: 'ST6210', ...st6210 },
  { name: 'ST6215', ...st6215 },
  { name: 'ST6218', ...st6218, noSpi: true },
  { name: 'ST6220', ...st6210, romStart: 0x080 },
  { name: 'ST6225', ...st6215, romStart: 0x080 },
  {
    name: 'ST6228',
    ...st6218,
    pins: { A: [0x3f, 0], B: [0x70, 0x70], C: [0xf0, 0x30], D: [0xfe, 0xfe] },
    pinout: 'confirmed',
    arTimerPins: { inputPin: 'PA3', outputPin: 'PA2' },
  },
  { name: 'ST6230', ...st6230 },
  { name: 'ST6232', ...st6230 },
  { name: 'ST6235', ...st6230, pins: allPins('A', 'B', 'C', 'D', 'E') },
  { name: 'ST6240', ...st6240, unmodelled: [SUPPLY_SUPERVISOR] },
  { name: 'ST6242', ...st6240, timerPin: undefined, extras: [] },
  { name: 'ST6245', ...st6245 },
  { name: 'ST6246', ...st6245, timerPin: undefined, unmodelled: [SUPPLY_SUPERVISOR] },
  { name: 'ST6252', ...st6252 },
  { name: 'ST6253', ...st6253 },
  { name: 'ST6255', ...st6255 },
  { name: 'ST6260', ...st6253, romStart: 0x080, romStartUnconfirmed: true, banks: [...ram1, ...eeprom2] },
  { name: 'ST6262', ...st6252, banks: [...ram1, ...eeprom1] },
  { name: 'ST6263', ...st6253, banks: [...ram1, ...eeprom1] },
  { name: 'ST6265', ...st6255, banks: [...ram1, ...eeprom2] },
  { name: 'ST6280', ...st6280 },
  { name: 'ST6285', ...st6280, extras: [] },
];
