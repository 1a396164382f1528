/** Upper-case hexadecimal digits, padded with zeros. */
export function hexDigits(value: number, width = 2): string {
  return value.toString(16).toUpperCase().padStart(width, '0');
}

/** A number as a reader sees it: `F4h`. */
export function hex(value: number, width = 2): string {
  return value < 0 ? `-${hex(-value, width)}` : `${hexDigits(value, width)}h`;
}

/** A number as source spells it, where it must start with a digit: `0f4h`. */
export function hexLiteral(value: number, width = 2): string {
  const text = hex(value, width).toLowerCase();
  return /^[a-f]/.test(text) ? `0${text}` : text;
}

/** `0D 94 25` */
export function hexBytes(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => hexDigits(byte)).join(' ');
}

/** `1 byte`, `2 bytes` */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Reads `42`, `2ah`, `0x2A`, `101010b` or `52o`. */
export function parseNumber(text: string): number | undefined {
  if (/^\d+$/.test(text)) return Number(text);
  if (/^\d[\da-f]*h$/i.test(text)) return parseInt(text, 16);
  if (/^[01]+b$/i.test(text)) return parseInt(text, 2);
  if (/^[0-7]+o$/i.test(text)) return parseInt(text, 8);
  if (/^0x[\da-f]+$/i.test(text)) return parseInt(text, 16);
  return undefined;
}
