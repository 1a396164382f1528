import type { Device } from '../devices/device';
import { oscillator32kOf } from '../devices/peripherals/oscillator-32k';
import type { WatchdogOption } from '../devices/peripherals/watchdog';
import type { CpuState } from './cpu-state';
import { Adc } from './peripherals/adc';
import { ArTimer } from './peripherals/ar-timer';
import { Banks } from './peripherals/banks';
import { createClockDivider } from './peripherals/clock-divider';
import { Eeprom } from './peripherals/eeprom';
import { FullSpi } from './peripherals/full-spi';
import { ExternalInterrupts } from './peripherals/interrupts';
import { Oscillator32k } from './peripherals/oscillator-32k';
import type { Peripheral, Wiring } from './peripherals/peripheral';
import { createPort } from './peripherals/port';
import { RomAccess } from './peripherals/rom-access';
import { SimpleSpi } from './peripherals/simple-spi';
import { Timer } from './peripherals/timer';
import { Uart } from './peripherals/uart';
import { createUnmodelled } from './peripherals/unmodelled';
import { Watchdog } from './peripherals/watchdog';

/** The peripherals of one device, with those that the CPU, the data space and a debugger talk to by name. */
export interface Chip {
  readonly all: readonly Peripheral[];
  readonly interrupts: ExternalInterrupts;
  readonly watchdog: Watchdog;
  readonly banks: Banks;
  readonly romAccess: RomAccess;
  readonly adc: Adc | undefined;
  readonly eeprom: Eeprom | undefined;
  readonly uart: Uart | undefined;
  readonly spi: SimpleSpi | FullSpi | undefined;
  readonly oscillator32k: Oscillator32k | undefined;
}

export function buildChip(device: Device, option: WatchdogOption, cpu: CpuState, wiring: Wiring): Chip {
  const { adc, arTimer, eectl, oscr, uart, spi } = device;
  const oscillator32k = oscillator32kOf(device);
  const interrupts = new ExternalInterrupts(device, wiring);
  // These are reset last. The other peripherals release their pins at a reset, and the resulting edges must not stay
  // latched.
  const named = {
    banks: new Banks(device, wiring.cells),
    romAccess: new RomAccess(device, cpu, wiring),
    eeprom:
      eectl === undefined
        ? undefined
        : new Eeprom(eectl, device.banks.filter(({ kind }) => kind === 'eeprom').length, wiring),
    watchdog: new Watchdog(device.wdgr, device.watchdogAlwaysOn ? 'hardware' : option, wiring),
    uart: uart && new Uart(uart, wiring),
    spi: spi && (spi.kind === 'simple' ? new SimpleSpi(spi, interrupts, wiring) : new FullSpi(spi, wiring)),
    oscillator32k: oscillator32k && new Oscillator32k(oscillator32k, wiring),
    interrupts,
  };
  const converter = adc && new Adc(adc, device, wiring);
  const all = [
    ...device.timers.map((timer) => new Timer(timer, wiring)),
    arTimer && new ArTimer(arTimer, wiring),
    converter,
    ...device.ports.map((port) => createPort(port, wiring)),
    oscr === undefined ? undefined : createClockDivider(oscr, wiring),
    createUnmodelled(device),
    ...Object.values(named),
  ];
  return { ...named, adc: converter, all: all.filter((peripheral) => peripheral !== undefined) };
}
