import type { Device } from '../devices/device';
import type { CpuState } from './cpu-state';
import { Adc } from './peripherals/adc';
import { ArTimer } from './peripherals/ar-timer';
import { Banks } from './peripherals/banks';
import { createClockDivider } from './peripherals/clock-divider';
import { Eeprom } from './peripherals/eeprom';
import { ExternalInterrupts } from './peripherals/interrupts';
import type { Peripheral, Wiring } from './peripherals/peripheral';
import { createPort } from './peripherals/port';
import { RomAccess } from './peripherals/rom-access';
import { Timer } from './peripherals/timer';
import { createUnmodelled } from './peripherals/unmodelled';
import { Watchdog, type WatchdogOption } from './peripherals/watchdog';
import { findPin } from '../devices/signals';

/** The peripherals of one device, with those that the CPU and the data space talk to by name. */
export interface Chip {
  readonly all: readonly Peripheral[];
  readonly interrupts: ExternalInterrupts;
  readonly watchdog: Watchdog;
  readonly banks: Banks;
  readonly romAccess: RomAccess;
  readonly eeprom: Eeprom | undefined;
}

export function buildChip(
  device: Device,
  option: WatchdogOption,
  cpu: CpuState,
  cells: Uint16Array,
  wiring: Wiring,
): Chip {
  const { adc, arTimer, eectl, oscr } = device;
  const pin = (name: string | undefined): number | undefined => findPin(device, name)?.number;
  const named = {
    banks: new Banks(device, cells),
    romAccess: new RomAccess(device, cpu),
    eeprom:
      eectl === undefined
        ? undefined
        : new Eeprom(eectl, device.banks.filter(({ kind }) => kind === 'eeprom').length, wiring),
    watchdog: new Watchdog(device.wdgr, device.watchdogAlwaysOn ? 'hardware' : option, wiring.timebase),
    // Last, so that a reset leaves no edge latched from the pins that the others let go.
    interrupts: new ExternalInterrupts(device, wiring.pins),
  };
  const all = [
    ...device.timers.map((timer) => new Timer(timer, pin(timer.pin), wiring)),
    arTimer && new ArTimer(arTimer, { input: pin(arTimer.inputPin), output: pin(arTimer.outputPin) }, wiring),
    adc && new Adc(adc, device.ports, wiring),
    ...device.ports.map((port) => createPort(port, wiring)),
    oscr === undefined ? undefined : createClockDivider(oscr, wiring.timebase),
    createUnmodelled(device),
    ...Object.values(named),
  ];
  return { ...named, all: all.filter((peripheral) => peripheral !== undefined) };
}
