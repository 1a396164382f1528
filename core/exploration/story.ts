import { pinSignals, SUPPLY_VOLTS } from '../devices/signals';
import type { PartAction } from '../emulator/inputs';
import { hexDigits } from '../text/numbers';
import { formatDuration, formatFrequency } from '../text/quantities';
import { eventsOf, type InputEvent } from './events';
import type { Setting } from './setting';
import { type Action, type Path, undoing } from './steps';

/** In seconds. A shorter hold is just a press, and a shorter pause is not told. */
const [LONG_HOLD, LONG_PAUSE] = [0.5, 1];
/** More phrases than this are left to the stimulus file. */
const [FIRST_PHRASES, LAST_PHRASES] = [8, 4];
const [LONGEST_PATTERN, LONGEST_TEXT] = [8, 24];
const ESCAPES: Readonly<Record<string, string | undefined>> = { '\r': '\\r', '\n': '\\n', '\t': '\\t', '\\': '\\\\' };

const quoted = (text: string): string => `\`${text}\``;
const rough = (seconds: number): string => formatDuration(Number(seconds.toPrecision(2)));
const escaped = (text: string): string =>
  text.replace(/[^ -[\]^_a-~]/g, (byte) => ESCAPES[byte] ?? `\\x${hexDigits(byte.charCodeAt(0))}`);

function partPhrase(
  part: string,
  { press, release, volts, frequency, send }: PartAction,
  held: number | undefined,
): string {
  if (send !== undefined)
    return `send ${quoted(escaped(send.slice(0, LONGEST_TEXT)))}${send.length > LONGEST_TEXT ? ` and ${send.length - LONGEST_TEXT} more bytes` : ''}`;
  if (volts !== undefined) return `set ${quoted(part)} to ${[volts].flat().join('..')} V`;
  if (frequency !== undefined) return `set ${quoted(part)} to ${[frequency].flat().map(formatFrequency).join('..')}`;
  const name = quoted(typeof press === 'string' ? press : (release ?? part));
  if (!press) return `let go of ${name}`;
  if (held === undefined) return `hold ${name} down`;
  return held < LONG_HOLD ? `press ${name}` : `hold ${name} for ${rough(held)}`;
}

function phraseOf(action: Action, held: number | undefined, { program }: Setting): string {
  if ('part' in action) return partPhrase(action.part, action.action, held);
  const time = held === undefined ? '' : ` for ${rough(held)}`;
  if ('power' in action) return action.power ? 'switch the power on' : `cut the power${time}`;
  const { pin, volts } = action;
  const name = pinSignals(program.device).find(({ number }) => number === pin)?.name;
  if (volts === null) return `let go of ${name}`;
  if (volts !== 0 && volts !== SUPPLY_VOLTS) return `set ${name} to ${volts} V`;
  const level = volts === 0 ? 'low' : 'high';
  return held !== undefined && held < LONG_HOLD ? `pulse ${name} ${level}` : `drive ${name} ${level}${time}`;
}

/** A level that the next entry takes back is one pulse. */
function withPulses(events: readonly InputEvent[]): InputEvent[] {
  const result: InputEvent[] = [];
  for (const event of events) {
    const first = result.at(-1);
    const isLevel =
      first &&
      'pin' in first.action &&
      first.hold === undefined &&
      [0, SUPPLY_VOLTS].includes(first.action.volts ?? NaN);
    if (isLevel && JSON.stringify(undoing(first.action)) === JSON.stringify(event.action))
      result[result.length - 1] = { ...first, hold: event.time - first.time };
    else result.push(event);
  }
  return result;
}

/** Tells a pattern of up to `longest` phrases once, with its count. */
function folded(phrases: readonly string[], longest: number): string[] {
  const result = [];
  for (let at = 0; at < phrases.length;) {
    let best = { size: 1, count: 1 };
    for (let size = 1; size <= longest; size++) {
      let end = at + size;
      while (end < phrases.length && phrases[end] === phrases[end - size]) end++;
      const count = Math.floor((end - at) / size);
      if (count > (size > 1 ? 2 : 1) && count * size > best.count * best.size) best = { size, count };
    }
    const { size, count } = best;
    const pattern = size > 1 ? `(${phrases.slice(at, at + size).join(', ')})` : phrases[at];
    result.push(count === 1 ? pattern : `${pattern} ${count === 2 ? 'twice' : `${count} times`}`);
    at += size * count;
  }
  return result;
}

/** What the failure needs besides its inputs: that the last meets one instruction, or that the first come at power-on. */
export type TimingCondition = 'any' | 'race' | 'power-on';

/** The inputs of a path up to a time, as a sentence. */
export function tell(path: Path, until: number, timing: TimingCondition, setting: Setting): string {
  const { hertz } = setting;
  const events = withPulses(eventsOf(path, until));
  if (events.length === 0) return 'It needs no input.';
  let quietSince = 0;
  const pauseUntil = (time: number): string[] =>
    time - quietSince >= LONG_PAUSE * hertz ? [`wait ${rough((time - quietSince) / hertz)}`] : [];
  const told = events.flatMap(({ time, action, hold }) => {
    const pause = pauseUntil(time);
    quietSince = Math.max(quietSince, time + (hold ?? 0));
    const phrase = phraseOf(action, hold === undefined ? undefined : hold / hertz, setting);
    return [...pause, time === 0 && timing === 'power-on' ? `${phrase} at power-on` : phrase];
  });
  const all = folded(folded([...told, ...pauseUntil(until)], 1), LONGEST_PATTERN);
  const left = all.length - FIRST_PHRASES - LAST_PHRASES;
  const phrases = left > 1 ? all.toSpliced(FIRST_PHRASES, left, `take ${left} more steps`) : all;
  const last = phrases.length > 1 ? `, then ${phrases.pop()}` : '';
  return `To get there: ${phrases.join(', ')}${last}${timing === 'race' ? ', at just the right moment' : ''}.`;
}
