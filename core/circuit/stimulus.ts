import { readChoice, readText } from '../assembler/options';
import { findPin, pinChoices, SUPPLY_VOLTS } from '../devices/signals';
import type { Input, PartInput, WindowEdge } from '../emulator/inputs';
import { WARNING_CODES } from '../emulator/notices';
import type { Scope } from '../expressions/scope';
import { fieldsOf, inFile, JsonError, type JsonNode, parseJson, readNode, spanIn } from '../text/json';
import type { Span } from '../text/source-file';
import { type Circuit, type PartPlan, wireReader } from './circuit';
import { type Condition, expressionHolds, partContains, partShows } from './conditions';
import { always, type Expectation, within } from './expectations';
import { readVolts, spanReader, timeReader } from './fields';
import { measure } from './measure';
import { PowerCuts } from './power-cuts';
import { PULSE_RANGES, type PulseRanges } from './ranges';
import {
  ACTION_KEYS,
  allowOnly,
  ENTRY_KEYS,
  type Fields,
  partNamed,
  quoted,
  RANGE_KEYS,
  readAction,
  TEXT_KEYS,
  whatItTakes,
} from './stimulus-keys';
import type { TimedClaim, TimeWindow } from './timed';

export interface Stimulus {
  /** The inputs in order of time. A probe or a window edge among them holds an index into `expectations`. */
  readonly inputs: readonly Input[];
  readonly expectations: readonly Expectation[];
}

/** What the entries of a stimulus file may name. */
export interface StimulusScope {
  readonly names: Scope;
  readonly circuit: Circuit;
  readonly hertz: number;
}

export const NO_STIMULUS: Stimulus = { inputs: [], expectations: [] };

const EXAMPLE = '{"at": "2ms", "pin": "PA0", "level": 0}';
const TEXT_CONDITIONS = { shows: partShows, contains: partContains };
/**
 * Expectations over time are limited, because the state of each is copied into every checkpoint of the debugger's
 * history.
 */
const MOST_TIMED = 1000;

interface Entry {
  readonly node: JsonNode;
  readonly fields: Fields;
  readonly time: number;
}

function voltsOf({ node, fields }: Entry): number | null {
  const [level, volts] = [fields.get('level'), fields.get('volts')];
  if (level && !volts) {
    if (level.type === 'null') return null;
    if (level.value === 0 || level.value === 1) return level.value * SUPPLY_VOLTS;
    throw new JsonError(level, '"level" must be 0, 1 or null.');
  }
  if (level || !volts) throw new JsonError(node, 'give either "level" or "volts".');
  return readNode(volts, readVolts);
}

function keysOf({ fields }: Entry): Expectation['keys'] {
  const keys: Record<string, unknown> = {};
  for (const [key, node] of fields) if (key !== 'at' && key !== 'comment') keys[key] = readNode(node, (given) => given);
  return keys;
}

class StimulusReader {
  readonly inputs: Input[] = [];
  readonly expectations: Expectation[] = [];
  readonly cuts = new PowerCuts();
  private timedCount = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly scope: StimulusScope,
  ) {}

  read(node: JsonNode): void {
    const fields = fieldsOf(node, ENTRY_KEYS, EXAMPLE);
    const time = Math.round(readNode(fields.get('at') ?? node, timeReader('at')) * this.scope.hertz);
    const entry = { node, fields, time };
    let main: JsonNode | undefined;
    if ((main = fields.get('part'))) this.readForPart(entry, main);
    else if ((main = fields.get('expect'))) this.readExpect(entry, main);
    else if ((main = fields.get('always'))) this.readAlways(entry, main);
    else if ((main = fields.get('measure'))) this.readMeasure(entry, main);
    else if ((main = fields.get('power'))) this.readPower(entry, main);
    else if ((main = fields.get('without'))) this.readWithout(entry, main);
    else this.readForPin(entry);
  }

  /** In oscillator periods. */
  private duration({ fields }: Entry, key: string, reader = spanReader): number | undefined {
    const node = fields.get(key);
    const periods = node && Math.round(readNode(node, reader(key)) * this.scope.hertz);
    return periods === 0 && reader === spanReader ? 1 : periods;
  }

  private ramp(entry: Entry): { over?: number } {
    const over = this.duration(entry, 'over', timeReader);
    return over ? { over } : {};
  }

  private readForPin(entry: Entry): void {
    const { fields, time } = entry;
    const { device } = this.scope.names;
    const name = fields.get('pin');
    const pin = name?.type === 'string' ? findPin(device, String(name.value).trim()) : undefined;
    if (!pin) {
      const problem =
        name?.type === 'string' ? `the ${device.name} has no pin "${name.value}"` : '"pin" must name a pin';
      const others = name ? '' : ' Or give "part", "power", "expect", "always" or "measure".';
      throw new JsonError(name ?? entry.node, `${problem}. ${pinChoices(device)}${others}`);
    }
    allowOnly(fields, fields.has('volts') ? ['pin', 'level', 'volts', 'over'] : ['pin', 'level']);
    const input = { time, pin: pin.number, volts: voltsOf(entry) };
    this.inputs.push(fields.has('over') ? { ...input, ...this.ramp(entry) } : input);
  }

  private readPower(entry: Entry, node: JsonNode): void {
    const power = readNode(node, (given) => readChoice(given, [true, false]));
    allowOnly(entry.fields, power ? ['power'] : ['power', 'for']);
    const { time } = entry;
    this.inputs.push(...(power ? [{ time, power }] : this.cuts.cut(time, this.duration(entry, 'for'))));
  }

  private readForPart(entry: Entry, id: JsonNode): void {
    const { fields, time } = entry;
    const part = readNode(id, (given) => partNamed(this.scope.circuit, given));
    const key = [...ACTION_KEYS, ...TEXT_KEYS].find((candidate) => fields.has(candidate));
    const node = key && fields.get(key);
    if (!node) throw new JsonError(entry.node, whatItTakes(part));
    allowOnly(fields, ['part', key, ...this.timeKeysFor(part, key, node)]);
    if ((key === 'shows' || key === 'contains') && part.type.showsText)
      return this.expect(
        entry,
        node,
        readNode(node, (given) => TEXT_CONDITIONS[key](part, given)),
      );
    const action = readNode(node, (given) => readAction(part, key, given));
    const input: PartInput = { time, part: part.id, action, ...this.ramp(entry) };
    this.inputs.push(input);
    const [held, { press }] = [this.duration(entry, 'for', timeReader), action];
    if (held !== undefined)
      this.inputs.push({
        ...input,
        time: time + held,
        action: typeof press === 'string' ? { release: press } : { press: false },
      });
  }

  private timeKeysFor({ type }: PartPlan, key: string, { value }: JsonNode): string[] {
    if (key === 'press') return value === false ? [] : ['for'];
    return key === 'shows' || key === 'contains' ? ['within'] : type.ramps ? ['over'] : [];
  }

  private condition(node: JsonNode, isTimed: boolean): Condition {
    const condition = readNode(node, (given) => expressionHolds(readText(given), this.scope.names));
    if (isTimed && condition.isConstant)
      throw new JsonError(
        node,
        'this reads nothing of the chip, so it cannot change. Name a variable, or a pin as in pins.PA0.',
      );
    return condition;
  }

  private readExpect(entry: Entry, node: JsonNode): void {
    allowOnly(entry.fields, ['expect', 'within']);
    this.expect(entry, node, this.condition(node, entry.fields.has('within')));
  }

  private readAlways(entry: Entry, node: JsonNode): void {
    allowOnly(entry.fields, ['always', 'for']);
    this.expectOverTime(entry, node, always(this.condition(node, true), this.window(entry, 'for')));
  }

  private readWithout(entry: Entry, node: JsonNode): void {
    allowOnly(entry.fields, ['without']);
    const code = readNode(node, (given) => readChoice(given, WARNING_CODES));
    const mismatch = { message: `Expected no ${code} up to this time, but the run has given one` };
    this.probe(entry, node, ({ machine }) => (machine.warnings.has(code) ? mismatch : undefined));
  }

  private readMeasure(entry: Entry, node: JsonNode): void {
    const { fields } = entry;
    const { names, circuit, hertz } = this.scope;
    allowOnly(fields, ['measure', 'for', 'after', ...RANGE_KEYS]);
    const findWire = wireReader(names.device, circuit);
    const [wire, after] = [findWire(node, false), fields.get('after')];
    const ranges: PulseRanges = Object.fromEntries(
      RANGE_KEYS.flatMap((key) => {
        const range = fields.get(key);
        return range ? [[key, readNode(range, PULSE_RANGES[key])]] : [];
      }),
    );
    if (!fields.has('for')) throw new JsonError(node, '"measure" needs "for", its time, such as "for": "1s".');
    if (fields.has('after') !== fields.has('delay'))
      throw new JsonError(
        after ?? fields.get('delay') ?? node,
        '"after" and "delay" go together, as in "after": "PB0", "delay": "2ms..9ms".',
      );
    if (Object.keys(ranges).length === 0)
      throw new JsonError(node, `"measure" needs something to expect: one or more of ${quoted(RANGE_KEYS)}.`);
    const plan = { ...ranges, wire, after: after && findWire(after, false) };
    if (after && plan.after?.net === wire.net)
      throw new JsonError(after, '"after" must name another wire. The time from pulse to pulse is "period".');
    this.expectOverTime(entry, node, measure(plan, this.window(entry, 'for'), hertz));
  }

  private window(entry: Entry, key: string): TimeWindow {
    return { from: entry.time, to: entry.time + (this.duration(entry, key) ?? Infinity) };
  }

  private expect(entry: Entry, node: JsonNode, condition: Condition): void {
    if (entry.fields.has('within'))
      return this.expectOverTime(entry, node, within(condition, this.window(entry, 'within')));
    this.probe(entry, node, (board) => (condition.holds(board) ? undefined : condition.mismatch(board)));
  }

  private probe(entry: Entry, node: JsonNode, check: Expectation['check']): void {
    this.inputs.push({ time: observable(entry.time), probe: this.expectations.length });
    this.expectations.push({ keys: keysOf(entry), place: this.placeOf(node), check });
  }

  private expectOverTime(entry: Entry, node: JsonNode, timed: TimedClaim): void {
    if (++this.timedCount > MOST_TIMED) throw new JsonError(node, `the limit is ${MOST_TIMED} expectations over time.`);
    const expectation = this.expectations.length;
    const { from, to } = timed.window;
    this.inputs.push({ time: observable(from), expectation, edge: 'open' });
    if (to < Infinity) this.inputs.push({ time: to, expectation, edge: 'close' });
    if (timed.grace) this.inputs.push({ time: to + timed.grace, expectation, edge: 'close' });
    this.expectations.push({
      keys: keysOf(entry),
      place: this.placeOf(node),
      timed,
      check: (board) => board.timedChecks.mismatch(expectation),
    });
  }

  private placeOf({ offset, length }: JsonNode): () => Span {
    return () => spanIn(this.file, this.text, { offset, length });
  }
}

/**
 * Moves a check at time 0 to time 1, since inputs at time 0 are applied before an observer is attached. The first
 * instruction has not taken effect by then.
 */
const observable = (time: number): number => Math.max(time, 1);

/** An error names the file, the line and the entry. */
export function parseStimulus(text: string, file: string, scope: StimulusScope): Stimulus {
  const reader = new StimulusReader(text, file, scope);
  let count = 0;
  const takeEntry = (entry: JsonNode): void => {
    try {
      count++;
      reader.read(entry);
    } catch (error) {
      throw error instanceof JsonError ? new JsonError(error.at, `entry ${count}: ${error.message}`) : error;
    }
  };
  inFile(file, text, () => {
    const whole = parseJson(text, takeEntry);
    if (whole.type !== 'array') throw new JsonError(whole, `a stimulus file is a list: [${EXAMPLE}].`);
  });
  const inputs = reader.cuts.merge(reader.inputs.sort((left, right) => left.time - right.time));
  return { inputs, expectations: reader.expectations };
}

/**
 * The time at which the last entry is over. If an `always` would only begin then, and so check nothing, one second is
 * added.
 */
export function endOf({ inputs, expectations }: Stimulus, hertz: number): number {
  const end = inputs.reduce(
    (latest, input) => Math.max(latest, input.time + (('over' in input && input.over) || 0)),
    0,
  );
  const isBlind = expectations.some(
    ({ timed }) => timed?.window.to === Infinity && observable(timed.window.from) >= end,
  );
  return isBlind ? end + hertz : end;
}

/** The inputs that tell each `always` without `for` that the run ends at this time. */
export function endOfRun({ expectations }: Stimulus, time: number): WindowEdge[] {
  return expectations.flatMap(({ timed }, expectation) =>
    timed?.window.to === Infinity ? { time, expectation, edge: 'close' } : [],
  );
}
