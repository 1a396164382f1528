import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './programs';

export const firmware = (name) => readFileSync(path.join(ROOT, 'test/fixtures/firmware', name), 'utf8');

/** Stimulus entries for a start bit, eight data bits, a ninth bit and a stop bit on PD4. */
export function uartFrame(startUs, byte, { ninth = 1, baud = 9600 } = {}) {
  const levels = [0, ...[0, 1, 2, 3, 4, 5, 6, 7].map((bit) => (byte >> bit) & 1), ninth, 1];
  return levels.map((level, index) => ({ at: `${(startUs + (index * 1e6) / baud).toFixed(2)}us`, pin: 'PD4', level }));
}
