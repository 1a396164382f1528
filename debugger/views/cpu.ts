import { readChoice } from '../../core/assembler/options';
import { flagsOf, framesOf, type Mode, packFrame, switchMode } from '../../core/emulator/cpu-state';
import { dataAddress } from '../../core/expressions/memory';
import { builtInName } from '../../core/expressions/scope';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../../core/isa/registers';
import { hex } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';
import { romReference } from '../session/memory-reference';
import type { Session } from '../session/session';
import { assign, typedValue } from '../../core/testing/assign';
import { branchOutcome } from './branch';
import { memoryItem, registerExpression } from './bytes';
import { routineName } from './call-stack';
import type { Item } from './item';

export function registerItems(session: Session): Item[] {
  const { cpu, address } = session.machine;
  return [
    ...REGISTER_NAMES.map((name) => ({
      ...memoryItem(session, name.toUpperCase(), dataAddress(REGISTER_ADDRESS[name])),
      expression: registerExpression(session, name.toUpperCase(), REGISTER_ADDRESS[name]),
    })),
    {
      name: 'PC',
      value: hex(cpu.pc, 3),
      note: `ROM address ${hex(address, 3)}`,
      expression: builtInName(session.scope, 'pc'),
      memory: romReference(address),
      set: (text) => assign(session, { kind: 'pc' }, text),
    },
  ];
}

function flagPair(session: Session, mode: Mode): Item[] {
  const { cpu } = session.machine;
  return (['z', 'c'] as const).map((flag) => ({
    name: mode === cpu.mode ? flag.toUpperCase() : `${flag.toUpperCase()} (${mode})`,
    value: String(flagsOf(cpu, mode)[flag]),
    expression: mode === cpu.mode ? `flags.${flag}` : undefined,
    set(text) {
      const value = typedValue(session, text, 0, 1);
      session.edit(() => (flagsOf(cpu, mode)[flag] = value));
    },
  }));
}

/**
 * The rows of the CPU scope: all that an instruction works on. The Flags row expands into Z and C, which can be edited.
 */
export function cpuItems(session: Session): Item[] {
  const flags = (): Item[] => flagPair(session, session.machine.cpu.mode);
  const rows: Item[] = [
    ...registerItems(session),
    {
      name: 'Flags',
      value: flags()
        .map(({ name, value }) => `${name} = ${value}`)
        .join('  '),
      children: { key: 'cpu flags', items: flags },
    },
  ];
  const branch = branchOutcome(session);
  return branch ? [...rows, { name: 'Branch', value: branch, expression: builtInName(session.scope, 'branch') }] : rows;
}

export function flagItems(session: Session): Item[] {
  const { cpu } = session.machine;
  const modes: Mode[] = session.program.device.core.hasNmi ? ['normal', 'interrupt', 'nmi'] : ['normal', 'interrupt'];
  const setMode = (text: string): void => {
    const mode = readChoice(text.trim().toLowerCase(), modes);
    session.edit(() => {
      switchMode(cpu, mode);
      if (mode === 'normal') Object.assign(cpu, { serving: 0, inReset: false });
    });
  };
  return [
    ...flagPair(session, cpu.mode),
    { name: 'Mode', value: cpu.mode, set: setMode },
    ...modes.filter((mode) => mode !== cpu.mode).flatMap((mode) => flagPair(session, mode)),
  ];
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
  const { now, resumedAt, machine } = session;
  const elapsed = now.seconds - resumedAt.seconds;
  return [
    { name: 'Cycles', value: String(now.cycles), expression: builtInName(session.scope, 'cycles') },
    { name: 'Time', value: formatDuration(now.seconds) },
    { name: 'Cycles since last stop', value: String(now.cycles - resumedAt.cycles) },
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
