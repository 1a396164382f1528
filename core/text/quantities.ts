export const DEFAULT_CLOCK_HZ = 8_000_000;

const SECONDS: Readonly<Record<string, number>> = {
  ns: 1e-9,
  us: 1e-6,
  µs: 1e-6,
  μs: 1e-6,
  ms: 1e-3,
  s: 1,
  min: 60,
  h: 3600,
};
const HERTZ: Readonly<Record<string, number>> = { '': 1, hz: 1, khz: 1e3, mhz: 1e6 };

function parseQuantity(text: string, units: Readonly<Record<string, number>>): number | undefined {
  const match = /^((?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*(\D*)$/.exec(text.trim().toLowerCase());
  if (!match || !Object.hasOwn(units, match[2])) return undefined;
  const value = Number(match[1]) * units[match[2]];
  return Number.isFinite(value) ? value : undefined;
}

/** Reads `10ms`, `1.5 s`, `250us`, `2min` or `1h`, in seconds. */
export function parseDuration(text: string): number | undefined {
  return parseQuantity(text, SECONDS);
}

/** Reads `50Hz`, `0.5Hz` or a bare number, in hertz. */
export function parseRate(text: string | number): number | undefined {
  return parseQuantity(String(text), HERTZ);
}

/** Reads `8MHz`, `32.768kHz` or a bare number, in whole hertz. */
export function parseFrequency(text: string | number): number | undefined {
  const hertz = Math.round(parseRate(text) ?? 0);
  return hertz > 0 ? hertz : undefined;
}

function scaled(value: number, unit: string, digits = 4): string {
  return `${Number(value.toPrecision(value < 1e4 ? digits : Math.max(digits, 8)))} ${unit}`;
}

/** `6.5 µs`, `1.02 ms`, `3 s` */
export function formatDuration(seconds: number): string {
  return durationTo(4, seconds);
}

/** Formats a duration with enough digits to find a moment, or to tell a figure from a limit that it just misses. */
export function formatExactDuration(seconds: number): string {
  return durationTo(7, seconds);
}

function durationTo(digits: number, seconds: number): string {
  if (seconds === 0 || seconds >= 1) return scaled(seconds, 's', digits);
  if (seconds >= 1e-3) return scaled(seconds * 1e3, 'ms', digits);
  return seconds >= 1e-6 ? scaled(seconds * 1e6, 'µs', digits) : scaled(seconds * 1e9, 'ns', digits);
}

/** `8 MHz`, `32.77 kHz` */
export function formatFrequency(hertz: number): string {
  if (hertz >= 1e6) return scaled(hertz / 1e6, 'MHz');
  return hertz >= 1e3 ? scaled(hertz / 1e3, 'kHz') : scaled(hertz, 'Hz');
}
