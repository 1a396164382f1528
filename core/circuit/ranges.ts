import type { Range } from '../expressions/bounds';
import { InputError } from '../text/input-error';
import { parseDuration } from '../text/quantities';

/** A range with the text that it was written as, for messages. */
export interface WrittenRange extends Range {
  readonly text: string;
}

type RangeReader = (given: unknown) => WrittenRange;

/** Makes a reader for a range such as `1ms..2ms`. A single value is both ends of the range. */
function rangeReader(key: string, what: string, parse: (text: string) => number | undefined): RangeReader {
  return (given) => {
    const text = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : '';
    const written = text.split('..').map((end) => end.trim());
    const [least, most] = [written[0], written[written.length - 1]].map(parse);
    if (written.length > 2 || text.includes('...') || least === undefined || most === undefined)
      throw new InputError(`"${key}" must be ${what}.`);
    if (least > most) throw new InputError(`the lower end of "${key}" comes first: "${written[1]}..${written[0]}".`);
    return { least, most, text };
  };
}

function parseShare(text: string): number | undefined {
  const [, digits, percent] = /^(\d+(?:\.\d+)?|\.\d+) ?(%?)$/.exec(text) ?? [];
  const share = Number(digits) / (percent ? 100 : 1);
  return share <= 1 ? share : undefined;
}

const timeRange = (key: string, example: string): RangeReader =>
  rangeReader(key, `a range of times, each with its unit, such as "${example}"`, parseDuration);

/** What `measure` can expect of pulses. */
export const PULSE_RANGES = {
  count: rangeReader('count', 'a whole number or a range of them, such as 100 or "99..101"', (text) =>
    /^\d+$/.test(text) ? Number(text) : undefined,
  ),
  width: timeRange('width', '400us..600us'),
  period: timeRange('period', '9.9ms..10.1ms'),
  duty: rangeReader('duty', 'a range from 0 to 1, such as "0.45..0.55"', parseShare),
  delay: timeRange('delay', '2ms..9ms'),
};

export type PulseRanges = { readonly [Key in keyof typeof PULSE_RANGES]?: WrittenRange };
