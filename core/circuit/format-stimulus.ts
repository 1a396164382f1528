import type { Device } from '../devices/device';
import { pinSignals, SUPPLY_VOLTS } from '../devices/signals';
import type { Input } from '../emulator/inputs';
import type { Stimulus } from './stimulus';

/** Times keep enough digits to come back as the same oscillator period. */
export function formatStimulus({ inputs, expectations }: Stimulus, device: Device, hertz: number): string {
  const names = new Map(pinSignals(device).map(({ name, number }) => [number, name]));
  const keysOf = (input: Input): object => {
    if ('probe' in input) return expectations[input.probe].keys;
    if ('part' in input) return { part: input.part, ...input.action };
    const { pin, volts } = input;
    const isLevel = volts === null || volts === 0 || volts === SUPPLY_VOLTS;
    return { pin: names.get(pin), ...(isLevel ? { level: volts && 1 } : { volts }) };
  };
  const entries = inputs.map((input) => {
    const at = `${Number(((input.time / hertz) * 1e3).toFixed(7))}ms`;
    return `  ${oneLine({ at, ...keysOf(input) })}`;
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
