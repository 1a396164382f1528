import { DATA_SIZE } from '../../core/emulator/cells';
import { framesOf, type Mode } from '../../core/emulator/cpu-state';
import type { Machine } from '../../core/emulator/machine';
import { FLOATING, pinSignals } from '../../core/devices/signals';
import { bankAt, type ByteAddress, dataAddress, readByte, whyNoByte } from '../../core/expressions/memory';
import type { Scope } from '../../core/expressions/scope';
import { bankSuffix, formatByte } from '../../core/expressions/values';
import { REGISTER_ADDRESS, REGISTER_NAMES, type RegisterName } from '../../core/isa/registers';
import { alignColumns } from '../../core/output/table';
import { hex, plural } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';
import { programVariables } from '../../core/program/variables';
import { isUnwritten } from '../../core/emulator/unwritten';

export type Reason = 'until' | 'limit' | 'illegal-opcode';

interface VariableValue {
  readonly address: number;
  /** The value of DRBR that selects the bank which it was read in. */
  readonly bank: number | null;
  /** Null if it was never written, or no bank is selected for it. */
  readonly value: number | null;
}

/** The JSON of `st6 run`. */
export interface RunResult extends Record<RegisterName, number> {
  readonly reason: Reason;
  readonly pc: number;
  readonly cycles: number;
  readonly instructions: number;
  readonly seconds: number;
  readonly resets: number;
  readonly mode: Mode;
  readonly z: boolean;
  readonly c: boolean;
  readonly stack: readonly number[];
  readonly data: readonly number[];
  readonly variables: Readonly<Record<string, VariableValue>>;
  readonly pins: Readonly<Record<string, number | null>>;
}

function variablesOf({ program }: Machine, banks: Scope['banks']): [name: string, at: ByteAddress][] {
  return programVariables(program).map(({ name, address, symbol }) => [name, dataAddress(address, banks?.get(symbol))]);
}

function valueOf(machine: Machine, at: ByteAddress): VariableValue {
  const value = whyNoByte(machine, at) || isUnwritten(machine, at) ? null : readByte(machine, at);
  return { address: at.address, bank: bankAt(machine, at)?.select ?? null, value };
}

function describeVariable(machine: Machine, at: ByteAddress): string {
  const { value } = valueOf(machine, at);
  return whyNoByte(machine, at) ?? (value === null ? 'never written' : formatByte(value)) + bankSuffix(machine, [at]);
}

export function outcomeOf(machine: Machine, reason: Reason, banks?: Scope['banks']): RunResult {
  const { cpu, pins, program, seconds } = machine;
  const { pc, cycles, instructions, resets, mode } = cpu;
  const data = Array.from({ length: DATA_SIZE }, (_, address) => machine.data.peek(address));
  const registers = Object.fromEntries(REGISTER_NAMES.map((name) => [name, data[REGISTER_ADDRESS[name]]])) as Record<
    RegisterName,
    number
  >;
  return {
    ...{ reason, pc, cycles, instructions, seconds, resets, mode },
    ...registers,
    z: cpu.z === 1,
    c: cpu.c === 1,
    stack: framesOf(cpu).map(({ returnAddress }) => returnAddress),
    data,
    variables: Object.fromEntries(variablesOf(machine, banks).map(([name, at]) => [name, valueOf(machine, at)])),
    pins: Object.fromEntries(
      pinSignals(program.device).map(({ name, number }) => [
        name,
        pins.level(number) === FLOATING ? null : pins.level(number),
      ]),
    ),
  };
}

const ENDINGS: Readonly<Record<Reason, string>> = {
  until: 'Arrived',
  limit: 'Reached the limit',
  'illegal-opcode': 'Met an illegal opcode',
};

/** The text that ends a run. `around` has the rows for the circuit's parts and the expectations. */
export function summarize(machine: Machine, outcome: RunResult, banks: Scope['banks'], around: string[][]): string {
  const { reason, instructions, cycles, seconds, resets, mode, z, c, stack, pins } = outcome;
  const { program, place, cpu } = machine;
  const label = program.source?.labelAt(place)?.name;
  const where = `${hex(place, 3)}${label ? ` (${label})` : ''}${cpu.sleep === 'awake' ? '' : cpu.sleep === 'off' ? ', with the power off' : `, in ${cpu.sleep.toUpperCase()}`}`;
  const pinsAt = (level: number | null): string =>
    Object.keys(pins)
      .filter((name) => pins[name] === level)
      .join(' ');
  const variables = variablesOf(machine, banks).map(([name, at]) => [name, describeVariable(machine, at)]);
  const rows = [
    ['Registers', REGISTER_NAMES.map((name) => `${name.toUpperCase()} = ${hex(outcome[name])}`).join('  ')],
    ['Flags', `Z = ${Number(z)}  C = ${Number(c)}  (${mode} mode)`],
    ['Stack', stack.map((address) => hex(address, 3)).join(' ') || 'empty'],
    ['Resets', resets > 0 ? String(resets) : ''],
    ['Pins low', pinsAt(0)],
    ['Pins high', pinsAt(1)],
    ['Floating', pinsAt(null)],
  ];
  const headline = `${ENDINGS[reason]} at ${where} after ${plural(instructions, 'instruction')}, ${plural(cycles, 'cycle')}, ${formatDuration(seconds)}.`;
  return [
    headline,
    ...alignColumns(rows.filter(([, text]) => text)),
    ...[variables, around].flatMap((table) => (table.length > 0 ? ['', ...alignColumns(table)] : [])),
    '',
  ].join('\n');
}
