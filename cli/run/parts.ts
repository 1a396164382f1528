import type { PartReport } from '../../core/circuit/part';
import { hex, hexBytes } from '../../core/text/numbers';
import type { ProgramSetup } from '../../platform/choose-program';
import { circuitFileOf } from '../../platform/circuit-file';
import { printable, showPath } from '../terminal';

export const CIRCUIT_OPTION = [
  '--circuit <file>',
  'the parts around the chip (default: NAME.circuit.json, if it is there)',
] as const;

export function chosenCircuit(setup: ProgramSetup, flags: { readonly circuit?: string }): string | undefined {
  const found = circuitFileOf(setup.file, setup.circuit);
  return flags.circuit ?? (found && showPath(found));
}

const [SHOWN_BYTES, SHOWN_CHARACTERS] = [32, 200];

function describe({ brightness, text, bytes, outputs, value, unit, power }: PartReport): string | undefined {
  if (brightness !== undefined) return `${Math.round(100 * brightness)}% lit`;
  if (value !== undefined) return `${Number(value.toPrecision(4))} ${unit}`;
  if (power !== undefined) return `${Math.round(100 * power)}% power`;
  if (outputs !== undefined) return hex(outputs);
  if (bytes) {
    const used = bytes.findLastIndex((byte) => byte !== 0xff) + 1;
    return used === 0
      ? 'blank'
      : hexBytes(bytes.slice(0, Math.min(used, SHOWN_BYTES))) + (used > SHOWN_BYTES ? ' ...' : '');
  }
  const quoted = (line: string): string =>
    (line.length > SHOWN_CHARACTERS ? '...' : '') + JSON.stringify(line.slice(-SHOWN_CHARACTERS));
  return text === undefined ? undefined : printable([text].flat().map(quoted).join(' '));
}

/** A row for each part that has something to show. */
export function partRows(parts: Readonly<Record<string, PartReport>>): string[][] {
  return Object.entries(parts).flatMap(([id, report]) => {
    const text = describe(report);
    return text === undefined ? [] : [[id, text]];
  });
}
