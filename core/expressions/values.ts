import { hex } from '../text/numbers';
import type { Place } from './expressions';

/** `2Ah (42)` */
export function formatByte(value: number): string {
  return `${hex(value)} (${value})`;
}

/** Flags, pins and bit fields as plain numbers, the PC as an address, the rest in both bases. */
export function formatValue(value: number, place?: Place): string {
  if (place?.kind === 'pc') return hex(value, 3);
  return place && (place.kind !== 'data' || place.bit !== undefined) ? String(value) : formatByte(value);
}
