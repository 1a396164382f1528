import { readFileSync } from 'node:fs';
import path from 'node:path';

const read = (name) => readFileSync(path.join(process.cwd(), 'test/fixtures', name), 'utf8');

export const firmwareText = (name) => read(`firmware/${name}`);
export const firmwareJson = (name) => JSON.parse(firmwareText(name));
export const caseText = (name) => read(`analysis/cases/${name}.asm`);

/** What the outside decides: the mains, and the tacho at the motor's top speed. */
const CLAIMS = { triac: { zc_int: '@every 10ms', ta_int: '@every 250us' } };

/** One of the programs in the style of real products, with its annotations. */
export function annotatedFirmware(name) {
  return Object.entries(CLAIMS[name] ?? {}).reduce(
    (text, [label, claim]) => text.replace(new RegExp(`^${label}\\b.*`, 'm'), `$& ; ${claim}`),
    firmwareText(`${name}.asm`),
  );
}
