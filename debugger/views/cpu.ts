import { readChoice } from '../../core/assembler/options';
import { dataKindAt } from '../../core/devices/data-space';
import { flagsOf, framesOf, type Mode, packFrame, switchMode } from '../../core/emulator/cpu-state';
import { formatByte } from '../../core/expressions/values';
import { programVariables } from '../../core/program/variables';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../../core/isa/registers';
import { hex } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';
import { dataReference, romReference } from '../session/memory-reference';
import type { Session } from '../session/session';
import { assign, typedValue } from './assign';
import { routineName } from './call-stack';
import type { Item } from './item';

export function byteItem(session: Session, name: string, address: number, note?: string): Item {
  const { data, chip, program } = session.machine;
  return {
    name,
    value: formatByte(data.peek(address)),
    note: [
      hex(address),
      dataKindAt(program.device, address) === 'bank' && `in the selected bank, DRBR = ${hex(chip.banks.state.drbr)}`,
      note,
      data.isUnwritten(address) && 'never written',
    ]
      .filter(Boolean)
      .join(', '),
    expression: name,
    address,
    memory: dataReference(address),
    set: data.isWritable(address)
      ? (text) => assign(session, { kind: 'data', address: () => address }, text)
      : undefined,
  };
}

export function registerItems(session: Session): Item[] {
  const { cpu, address } = session.machine;
  return [
    ...REGISTER_NAMES.map((name) => byteItem(session, name.toUpperCase(), REGISTER_ADDRESS[name])),
    {
      name: 'PC',
      value: hex(cpu.pc, 3),
      note: `ROM address ${hex(address, 3)}`,
      expression: 'pc',
      memory: romReference(address),
      set: (text) => assign(session, { kind: 'pc' }, text),
    },
  ];
}

export function flagItems(session: Session): Item[] {
  const { cpu } = session.machine;
  const modes: Mode[] = session.program.device.core.hasNmi ? ['normal', 'interrupt', 'nmi'] : ['normal', 'interrupt'];
  const pair = (mode: Mode): Item[] =>
    (['z', 'c'] as const).map((flag) => ({
      name: mode === cpu.mode ? flag.toUpperCase() : `${flag.toUpperCase()} (${mode})`,
      value: String(flagsOf(cpu, mode)[flag]),
      expression: mode === cpu.mode ? `flags.${flag}` : undefined,
      set(text) {
        const value = typedValue(session, text, 0, 1);
        session.edit(() => (flagsOf(cpu, mode)[flag] = value));
      },
    }));
  const setMode = (text: string): void => {
    const mode = readChoice(text.trim().toLowerCase(), modes);
    session.edit(() => {
      switchMode(cpu, mode);
      if (mode === 'normal') Object.assign(cpu, { serving: 0, inReset: false });
    });
  };
  return [
    ...pair(cpu.mode),
    { name: 'Mode', value: cpu.mode, set: setMode },
    ...modes.filter((mode) => mode !== cpu.mode).flatMap(pair),
  ];
}

export function variableItems(session: Session): Item[] {
  return programVariables(session.program).map(({ name, address }) => byteItem(session, name, address));
}

/** The newest level first. */
export function stackItems(session: Session): Item[] {
  const { cpu } = session.machine;
  const frames = framesOf(cpu);
  const levels = frames.map((frame, index): Item => ({
    name: `Level ${index + 1}`,
    value: hex(frame.returnAddress, 3),
    note: `where ${routineName(session, frame)} returns to`,
    set(text) {
      const returnAddress = typedValue(session, text, 0, 0xfff);
      session.edit(() => (cpu.stack[index] = packFrame({ ...frame, returnAddress })));
    },
  }));
  return [{ name: 'Depth', value: `${cpu.depth} of ${cpu.stack.length}` }, ...levels.reverse()];
}

export function timingItems(session: Session): Item[] {
  const { now, departure, machine } = session;
  const elapsed = now.seconds - departure.seconds;
  return [
    { name: 'Cycles', value: String(now.cycles), expression: 'cycles' },
    { name: 'Time', value: formatDuration(now.seconds) },
    { name: 'Cycles since last stop', value: String(now.cycles - departure.cycles) },
    { name: 'Time since last stop', value: (elapsed < 0 ? '-' : '') + formatDuration(Math.abs(elapsed)) },
    {
      name: 'Stopwatch',
      value: String(now.cycles - session.stopwatchZero),
      note: 'cycles; set it to 0 to measure across stops',
      set: (text) => (session.stopwatchZero = now.cycles - typedValue(session, text, 0, Infinity)),
    },
    { name: 'Instructions', value: String(machine.cpu.instructions) },
    { name: 'Resets', value: String(machine.cpu.resets) },
  ];
}
