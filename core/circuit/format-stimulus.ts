import type { Device } from '../devices/device';
import { pinSignals, SUPPLY_VOLTS } from '../devices/signals';
import type { Input } from '../emulator/inputs';
import type { Stimulus } from './stimulus';

/** Times keep enough digits to come back as the same oscillator period. */
export function formatStimulus({ inputs, expectations }: Stimulus, device: Device, hertz: number): string {
  const names = new Map(pinSignals(device).map(({ name, number }) => [number, name]));
  const shown = (periods: number): string => `${Number(((periods / hertz) * 1e3).toFixed(7))}ms`;
  const keysOf = (input: Input): object => {
    if ('probe' in input) return expectations[input.probe].keys;
    if ('edge' in input) return expectations[input.expectation].keys;
    if ('power' in input) return { power: input.power };
    const ramp = input.over ? { over: shown(input.over) } : undefined;
    if ('part' in input) return { part: input.part, ...input.action, ...ramp };
    const { pin, volts } = input;
    const isLevel = !ramp && (volts === null || volts === 0 || volts === SUPPLY_VOLTS);
    return { pin: names.get(pin), ...(isLevel ? { level: volts && 1 } : { volts }), ...ramp };
  };
  const entries = inputs.flatMap((input) => {
    if ('edge' in input && input.edge === 'close') return [];
    const time = ('edge' in input ? expectations[input.expectation].timed?.window.from : undefined) ?? input.time;
    return `  ${oneLine({ at: shown(time), ...keysOf(input) })}`;
  });
  return entries.length === 0 ? '[]\n' : `[\n${entries.join(',\n')}\n]\n`;
}

/** An entry of a stimulus or circuit file, as one would write it. */
export function oneLine(entry: object): string {
  const shown = (value: unknown): string =>
    Array.isArray(value) ? `[${value.map(shown).join(', ')}]` : JSON.stringify(value);
  const members = Object.entries(entry).map(([key, value]) => `"${key}": ${shown(value)}`);
  return `{ ${members.join(', ')} }`;
}
