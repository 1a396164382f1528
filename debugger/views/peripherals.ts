import type { BitField, Register } from '../../core/devices/device';
import type { Machine } from '../../core/emulator/machine';
import { arTimerPeriod } from '../../core/devices/peripherals/ar-timer';
import { oscillator32kOf } from '../../core/devices/peripherals/oscillator-32k';
import { spiBitClocks } from '../../core/devices/peripherals/spi';
import { timerStepClocks } from '../../core/devices/peripherals/timer';
import { findPin, FLOATING, pinSignals, SUPPLY_VOLTS } from '../../core/devices/signals';
import { fixedPlace } from '../../core/expressions/compiled';
import { BYTES } from '../../core/expressions/formats';
import { dataAddress } from '../../core/expressions/memory';
import { WINDOW_SIZE } from '../../core/isa/memory-map';
import { baudRate, fieldValue } from '../../core/reference/register-help';
import { hex } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';
import type { Session } from '../session/session';
import { assign } from '../../core/testing/assign';
import { memoryItem, registerExpression } from './bytes';
import type { Container, Item } from './item';

/** What a register's value means for the peripheral as a whole. */
function meanings(
  { data, timebase, chip, cpu, program: { device } }: Machine,
  { address }: Register,
): Record<string, string> {
  const time = (clocks: number): string => formatDuration((clocks * timebase.state.ratio) / timebase.hertz);
  const value = data.peek(address);
  const { arTimer, adc, uart, spi } = device;
  const timer = device.timers.find(({ tscr }) => tscr === address);
  if (timer) {
    const step = timerStepClocks(value);
    return {
      'One count': time(step),
      'Period of 256 counts': time(256 * step),
      'Zero in about': time((data.peek(timer.tcr) || 256) * step),
    };
  }
  if (address === arTimer?.armc) {
    const [reload, compare] = [data.peek(arTimer.arrc), data.peek(arTimer.arcp)];
    const duty = compare < reload ? 1 : (compare - reload) / (0x100 - reload);
    return {
      Period: time(arTimerPeriod(data.peek(arTimer.arsc1), reload)),
      Duty: `${Math.round(100 * duty)}%`,
    };
  }
  if (address === device.wdgr)
    return {
      'Resets in': chip.watchdog.state.active
        ? time(Math.max(0, chip.watchdog.state.expiresAt - timebase.now))
        : 'not active',
    };
  if (chip.uart && address === uart?.uartcr)
    return { Rate: baudRate(value, timebase.hertz / timebase.state.ratio) ?? 'unknown', Frame: chip.uart.progress };
  if (spi?.kind === 'full' && address === spi.spidiv) return { 'One bit': time(spiBitClocks(value)) };
  if (chip.spi && address === (spi?.kind === 'full' ? spi.spimod : spi?.sdsr)) return { Transfer: chip.spi.progress };
  if (address === oscillator32kOf(device)?.ocr32) {
    const tick = chip.oscillator32k?.nextTick;
    return {
      'Next flag in': tick === undefined ? 'not running' : formatDuration((tick - timebase.time) / timebase.hertz),
    };
  }
  if (address === adc?.adr) return { Input: `${((value * SUPPLY_VOLTS) / 256).toFixed(2)} V` };
  if (address === device.drwr)
    return {
      Window: chip.romAccess.state.windowSelected ? `ROM from ${hex(value * WINDOW_SIZE, 3)}` : 'not selected yet',
    };
  if (address === device.drbr) return { Bank: chip.banks.selected?.kind ?? 'none' };
  return address === device.prpr ? { Page: String(cpu.page) } : {};
}

function fieldItem(session: Session, register: Register, field: BitField): Item {
  const { machine, program } = session;
  const { name, bit, width, description } = field;
  const value = fieldValue(field, machine.data.peek(register.address));
  const pin = findPin(program.device, name);
  const at = dataAddress(register.address);
  const owner = registerExpression(session, register.name, register.address);
  const meaning = pin ? machine.pins.mode(pin.number) : field.meanings?.[value];
  return {
    name,
    value: meaning && (pin || width > 1) ? `${value} (${meaning})` : String(value),
    note: meaning && !pin ? `${description}: ${meaning}` : description,
    expression: owner === register.name ? `${owner}.${name}` : `${owner}>>${bit}&${(1 << width) - 1}`,
    bytes: { at, length: 1 },
    set: (text) => assign(session, { ...fixedPlace(at), bit, width }, text),
  };
}

function registerChildren(session: Session, register: Register): Item[] {
  const derived = Object.entries(meanings(session.machine, register)).map(([name, value]) => ({ name, value }));
  return [...register.fields.map((field) => fieldItem(session, register, field)), ...derived];
}

export function registerContainer(session: Session, register: Register): Container {
  return { key: `register ${register.address}`, items: () => registerChildren(session, register) };
}

export function peripheralItems(session: Session): Item[] {
  return session.program.device.registers.map((register) => {
    const { name, address, description, access, modelled, unconfirmed } = register;
    const note = [
      description,
      access === 'write-only' && 'write-only: shows what was last written',
      !modelled && 'not modelled',
      unconfirmed && 'details unconfirmed',
    ]
      .filter(Boolean)
      .join(', ');
    return {
      ...memoryItem(session, name, dataAddress(address), BYTES, note),
      expression: registerExpression(session, name, address),
      children: registerChildren(session, register).length > 0 ? registerContainer(session, register) : undefined,
    };
  });
}

export function pinItems(session: Session): Item[] {
  const { pins } = session.machine;
  return pinSignals(session.program.device).map(({ name, number }) => {
    const [level, volts] = [pins.level(number), pins.drivenVolts(number)];
    return {
      name,
      value: `${level === FLOATING ? 'z' : level} (${pins.mode(number)}${volts === undefined ? '' : `, driven at ${Number(volts.toFixed(4))} V`})`,
      note: 'set 0, 1, a voltage such as 2.5V, or z to let go',
      expression: `pins.${name}`,
      set: (text) => assign(session, { kind: 'pin', pin: number }, text),
    };
  });
}
