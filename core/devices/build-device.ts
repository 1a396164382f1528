import { INTERRUPT_VECTORS, PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import type { AddressRange, Core, Device, Port, PortName } from './device';
import type { DeviceRow } from './device-row';
import { describeAdc } from './peripherals/adc';
import { describeArTimer } from './peripherals/ar-timer';
import { describeClockDivider } from './peripherals/clock-divider';
import type { PeripheralDescription } from './peripherals/description';
import { describeEeprom } from './peripherals/eeprom';
import { describeInterrupts } from './peripherals/interrupts';
import { describeMemory } from './peripherals/memory';
import { describePort } from './peripherals/ports';
import { describeSpi } from './peripherals/spi';
import { describeTimer } from './peripherals/timer';
import { describeUart } from './peripherals/uart';
import { describeUnmodelled } from './peripherals/unmodelled';
import { describeWatchdog } from './peripherals/watchdog';

/** Where a device has its peripherals. The rest of a device follows from their descriptions. */
type Wiring = Omit<Device, 'registers' | 'sources' | 'events' | 'interruptSources'>;

const ST62_CORE: Core = { stackLevels: 6, hasNmi: true, invertedCarry: false };
const RESERVED_ROM: readonly AddressRange[] = [
  { first: 0xfa0, last: 0xfef },
  { first: 0xff8, last: 0xffb },
];

function portsOf(row: DeviceRow): Port[] {
  return Object.entries(row.family.ports).flatMap(([key, wiring]) => {
    const name = key as PortName;
    const masks = row.pins[name];
    return masks ? [{ name, ...wiring, pins: masks[0], analog: row.noAdc ? 0 : masks[1] }] : [];
  });
}

function peripheralsOf(wiring: Wiring, { extras = [], oscoff = false }: DeviceRow): PeripheralDescription[] {
  const { ports, spi, timers, arTimer, adc, uart, eectl, oscr } = wiring;
  return [
    ...ports.map(describePort),
    spi && describeSpi(spi),
    ...timers.map(describeTimer),
    arTimer && describeArTimer(arTimer),
    ...extras,
    adc && describeAdc(adc, oscoff),
    uart && describeUart(uart),
    eectl === undefined ? undefined : describeEeprom(eectl),
    oscr === undefined ? undefined : describeClockDivider(oscr),
    describeInterrupts(wiring.ior, wiring.ipr),
    describeMemory(wiring),
    describeWatchdog(wiring.wdgr),
  ].filter((peripheral) => peripheral !== undefined);
}

/** Expands a row of the device table into the full record. */
export function buildDevice(row: DeviceRow): Device {
  const { family, banks = [], generic = false, romEnd = PROGRAM_SPACE_SIZE } = row;
  const timer = { pscr: 0xd2, tcr: 0xd3, tscr: 0xd4, interrupt: family.timerInterrupt, pin: row.timerPin };
  const unmodelled = [...(family.unmodelled ?? []), ...(row.unmodelled ?? [])];
  const wiring = {
    name: row.name,
    generic,
    core: row.core ?? ST62_CORE,
    rom: {
      start: row.romStart,
      startConfirmed: !row.romStartUnconfirmed,
      end: romEnd,
      reserved: generic ? [] : RESERVED_ROM,
    },
    ram: [{ first: 0x80, last: 0xbf }, ...(family.ram ?? [])],
    banks,
    ports: portsOf(row),
    pinout: row.pinout ?? (generic ? 'confirmed' : 'unconfirmed'),
    timers: family.timer2 ? [timer, family.timer2] : [timer],
    adc: row.noAdc ? undefined : { adr: 0xd0, adcr: 0xd1, interrupt: 4 },
    arTimer: family.arTimer && { ...family.arTimer, ...row.arTimerPins },
    uart: family.uart,
    spi: row.noSpi ? undefined : family.spi,
    extras: row.extras ?? [],
    ior: 0xc8,
    ipr: family.ipr,
    drwr: 0xc9,
    wdgr: 0xd8,
    watchdogAlwaysOn: row.watchdogAlwaysOn,
    prpr: romEnd > PROGRAM_SPACE_SIZE ? 0xca : undefined,
    drbr: family.drbr,
    eectl: banks.some(({ kind }) => kind === 'eeprom') ? family.eectl : undefined,
    oscr: family.oscr,
    unmodelled: unmodelled.filter(({ listed }) => listed).map(({ name }) => name),
    unmapped: family.unmapped ?? [],
  } satisfies Wiring;
  const peripherals = [...peripheralsOf(wiring, row), ...unmodelled.map(describeUnmodelled)];
  const sources = peripherals.flatMap((peripheral) => peripheral.sources ?? []);
  const nmi = wiring.core.hasNmi ? [{ name: 'NMI', interrupt: 0 }] : [];
  const named = [...nmi, ...sources];
  return {
    ...wiring,
    registers: peripherals.flatMap(({ registers }) => registers).sort((left, right) => left.address - right.address),
    sources,
    events: [...sources.flatMap(({ event }) => event ?? []), ...peripherals.flatMap(({ events }) => events ?? [])],
    interruptSources: INTERRUPT_VECTORS.map((_, number) => [
      ...new Set(named.filter(({ interrupt }) => interrupt === number).map(({ name }) => name)),
    ]),
  };
}
