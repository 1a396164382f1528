import { PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import type { AddressRange, Core, Device, Port, PortName } from './device';
import type { Part } from './part';
import { type Hardware, registersOf } from './registers';
import type { Unmodelled } from './unmodelled';

const ST62_CORE: Core = { stackLevels: 6, hasNmi: true, invertedCarry: false };
const RESERVED_ROM: readonly AddressRange[] = [
  { first: 0xfa0, last: 0xfef },
  { first: 0xff8, last: 0xffb },
];

function portsOf(part: Part): Port[] {
  return Object.entries(part.family.ports).flatMap(([key, wiring]) => {
    const name = key as PortName;
    const masks = part.pins[name];
    return masks ? [{ name, ...wiring, pins: masks[0], analog: part.noAdc ? 0 : masks[1] }] : [];
  });
}

function interruptSources(hardware: Omit<Hardware, 'interruptSources'>, unmodelled: readonly Unmodelled[]): string[][] {
  const sources: (readonly [string, number | false | undefined])[] = [
    ['NMI', hardware.core.hasNmi && 0],
    ...hardware.ports.map((port) => [`port ${port.name}`, port.interrupt] as const),
    ['SPI', hardware.spi?.interrupt],
    ...hardware.timers.map((timer, index) => [index === 0 ? 'timer' : 'timer 2', timer.interrupt] as const),
    ['AR timer', hardware.arTimer?.interrupt],
    ...unmodelled.flatMap(({ interrupt }) => (interrupt ? [[interrupt.source, interrupt.number] as const] : [])),
    ['32 kHz oscillator', hardware.oscillator32k?.interrupt],
    ['ADC', hardware.adc?.interrupt],
    ['UART', hardware.uart?.interrupt],
  ];
  return [0, 1, 2, 3, 4].map((wanted) => sources.filter(([, number]) => number === wanted).map(([name]) => name));
}

/** Expands a row of the device table into the full record. */
export function buildDevice(part: Part): Device {
  const { family, banks = [], generic = false, romEnd = PROGRAM_SPACE_SIZE } = part;
  const timer = { pscr: 0xd2, tcr: 0xd3, tscr: 0xd4, interrupt: family.timerInterrupt, pin: part.timerPin };
  const unmodelled = [...(family.unmodelled ?? []), ...(part.unmodelled ?? [])];
  const wiring = {
    name: part.name,
    generic,
    core: part.core ?? ST62_CORE,
    rom: {
      start: part.romStart,
      startConfirmed: !part.romStartUnconfirmed,
      end: romEnd,
      reserved: generic ? [] : RESERVED_ROM,
    },
    ram: [{ first: 0x80, last: 0xbf }, ...(family.ram ?? [])],
    banks,
    ports: portsOf(part),
    pinout: part.pinout ?? (generic ? 'confirmed' : 'unconfirmed'),
    timers: family.timer2 ? [timer, family.timer2] : [timer],
    adc: part.noAdc ? undefined : { adr: 0xd0, adcr: 0xd1, interrupt: 4 },
    arTimer: family.arTimer && { ...family.arTimer, ...part.arTimerPins },
    uart: family.uart,
    spi: part.noSpi ? undefined : family.spi,
    oscillator32k: part.oscillator32k ? { ocr32: 0xdb, interrupt: 3 } : undefined,
    ior: 0xc8,
    ipr: family.ipr,
    drwr: 0xc9,
    wdgr: 0xd8,
    watchdogAlwaysOn: part.watchdogAlwaysOn,
    prpr: romEnd > PROGRAM_SPACE_SIZE ? 0xca : undefined,
    drbr: family.drbr,
    eectl: banks.some(({ kind }) => kind === 'eeprom') ? family.eectl : undefined,
    oscr: family.oscr,
    unmodelled: unmodelled.filter(({ listed }) => listed).map(({ name }) => name),
    unmapped: family.unmapped ?? [],
  } satisfies Omit<Hardware, 'interruptSources'>;
  const hardware = { ...wiring, interruptSources: interruptSources(wiring, unmodelled) };
  return { ...hardware, registers: registersOf(hardware, unmodelled, part.oscoff) };
}
