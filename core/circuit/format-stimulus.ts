import type { Device } from '../devices/device';
import { pinSignals, SUPPLY_VOLTS } from '../devices/signals';
import type { Action, Input } from '../emulator/inputs';
import type { Stimulus } from './stimulus';

/** Formats a time with enough digits that reading it back gives the same oscillator period. */
export const formatTime = (periods: number, hertz: number): string =>
  `${Number(((periods / hertz) * 1e3).toFixed(7))}ms`;

/** Gives an input's keys in a stimulus file, apart from its time. */
export function keysOfInput(device: Device, hertz: number): (input: Action) => object {
  const names = new Map(pinSignals(device).map(({ name, number }) => [number, name]));
  return (input) => {
    if ('power' in input) return { power: input.power };
    const ramp = input.over ? { over: formatTime(input.over, hertz) } : undefined;
    if ('part' in input) return { part: input.part, ...input.action, ...ramp };
    const { pin, volts } = input;
    const isLevel = !ramp && (volts === null || volts === 0 || volts === SUPPLY_VOLTS);
    return { pin: names.get(pin), ...(isLevel ? { level: volts && 1 } : { volts }), ...ramp };
  };
}

export function formatEntries(entries: readonly { time: number; keys: object }[], hertz: number): string {
  const lines = entries.map(({ time, keys }) => `  ${oneLine({ at: formatTime(time, hertz), ...keys })}`);
  return lines.length === 0 ? '[]\n' : `[\n${lines.join(',\n')}\n]\n`;
}

export function formatStimulus({ inputs, expectations }: Stimulus, device: Device, hertz: number): string {
  const keysOf = keysOfInput(device, hertz);
  const entryOf = (input: Input): { time: number; keys: object } | [] => {
    if ('probe' in input) return { time: input.time, keys: expectations[input.probe].keys };
    if (!('edge' in input)) return { time: input.time, keys: keysOf(input) };
    const { timed, keys } = expectations[input.expectation];
    return input.edge === 'close' ? [] : { time: timed?.window.from ?? input.time, keys };
  };
  return formatEntries(inputs.flatMap(entryOf), hertz);
}

/** An entry of a stimulus or circuit file, as one would write it. */
export function oneLine(entry: object): string {
  const shown = (value: unknown): string =>
    Array.isArray(value) ? `[${value.map(shown).join(', ')}]` : JSON.stringify(value);
  const members = Object.entries(entry).map(([key, value]) => `"${key}": ${shown(value)}`);
  return `{ ${members.join(', ')} }`;
}
