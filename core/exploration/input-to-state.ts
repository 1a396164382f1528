import { adcReading } from '../devices/peripherals/adc';
import { hexDigits } from '../text/numbers';
import type { CompareHint } from './compare-reader';
import { voltsFor } from './generator';
import type { Action, Step } from './steps';
import type { Control, World } from './world';

// An input often reaches a compare nearly as it was given, so the other operand tells what to give instead. This is
// the input-to-state correspondence of Aschermann et al., "REDQUEEN", NDSS 2019.

/** What a program may take off a character: nothing, the case, '0', or what leaves a hex digit. */
const CHARACTER_OFFSETS = [0, 0x20, 0x30, 0x37, 0x57];

/** A voltage may have reached any compare in some form, so that is only guessed of the latest steps. */
const GUESSED_STEPS = 2;

const [DECIMAL, HEXADECIMAL] = [/\d+/g, /[\dA-F]{2}/gi];

/** Later bytes come first, since a compare mostly sees the latest. */
function bytesFor(text: string, seen: number, wanted: number): string[] {
  const spliced = (at: number, removed: number, added: string): string =>
    text.slice(0, at) + added + text.slice(at + removed);
  const byCharacter = [...text].flatMap((character, at) =>
    CHARACTER_OFFSETS.filter((offset) => character.charCodeAt(0) - offset === seen).flatMap((offset) => {
      const byte = String.fromCharCode((wanted + offset) & 0xff);
      // What ends a line must stay.
      return character < ' ' ? [spliced(at, 0, byte), spliced(at, 1, byte)] : [spliced(at, 1, byte)];
    }),
  );
  const byNumber = (pattern: RegExp, base: number, spelling: string): string[] =>
    [...text.matchAll(pattern)]
      .filter(([digits]) => parseInt(digits, base) % 0x100 === seen)
      .map(({ index, 0: digits }) => spliced(index, digits.length, spelling));
  // A 0 may be a number that was left out, or the mark that the program put at the end of the line.
  const lineEnds = seen === 0 ? [...text.matchAll(/(?<=[^\r\n])[\r\n]/g)] : [];
  const missing = lineEnds
    .slice(-2)
    .flatMap(({ index }) => [String(wanted), String.fromCharCode(wanted)].map((added) => spliced(index, 0, added)));
  return [
    ...byCharacter.reverse(),
    ...byNumber(DECIMAL, 10, String(wanted)),
    ...byNumber(HEXADECIMAL, 16, hexDigits(wanted)),
    ...missing,
  ];
}

function keysFor(names: readonly string[], pressed: string, seen: number, wanted: number): string[] {
  const codes = (name: string): number[] => {
    const [index, character] = [names.indexOf(name), name.length === 1 ? name.charCodeAt(0) : NaN];
    return [character, character - 0x30, index, index + 1];
  };
  return codes(pressed).flatMap((code, way) =>
    code === seen ? names.filter((name) => codes(name)[way] === wanted) : [],
  );
}

function voltsNear(volts: number, seen: number, wanted: number): number[] {
  return Math.abs(adcReading(volts) - seen) > 1 ? [] : [wanted, wanted + Math.sign(wanted - seen)].map(voltsFor);
}

/** For a reading that the program has added to, turned over or scaled. Each aims one past `wanted`, as a threshold needs. */
function voltsByGuess(volts: number, seen: number, wanted: number): number[] {
  const [reading, goal] = [adcReading(volts), wanted + Math.sign(wanted - seen)];
  return [reading + goal - seen, reading - goal + seen, Math.round((reading * goal) / seen)]
    .filter((other) => other >= 0 && other <= 0xff && other !== reading)
    .map(voltsFor);
}

/** The action with each of the voltages that `change` gives for its own. */
function withOtherVolts(action: Action, control: Control | undefined, change: (volts: number) => number[]): Action[] {
  if ('pin' in action) {
    const isAnalog = control?.kind === 'pin' && action.volts !== null && !Number.isInteger(action.volts);
    return isAnalog ? change(action.volts).map((volts) => ({ pin: action.pin, volts })) : [];
  }
  if (!('part' in action) || typeof action.action.volts !== 'number') return [];
  return change(action.action.volts).map((volts) => ({ part: action.part, action: { volts } }));
}

function replacements(action: Action, control: Control | undefined, seen: number, wanted: number): Action[] {
  if (!('part' in action) || action.action.volts !== undefined)
    return withOtherVolts(action, control, (volts) => voltsNear(volts, seen, wanted));
  const { send, press } = action.action;
  const others = [
    ...(send === undefined ? [] : bytesFor(send, seen, wanted).map((text) => ({ send: text }))),
    ...(typeof press === 'string' && control?.kind === 'keys'
      ? keysFor(control.names, press, seen, wanted).map((name) => ({ press: name }))
      : []),
  ];
  return others.map((other) => ({ part: action.part, action: other }));
}

/** The step at `index` gives way to `step`. */
export interface StepChange {
  readonly index: number;
  readonly step: Step;
}

/** The changes that may make the hint's bytes equal, if one of these steps gave one of them. Later steps come first. */
export function changesFor(world: World, steps: readonly Step[], { operands: [a, other] }: CompareHint): StepChange[] {
  return steps.toReversed().flatMap((step, back) => {
    if (step.gestures.length !== 1) return [];
    const [gesture] = step.gestures;
    const control = world.controlOf(gesture.action);
    const actions = [
      ...replacements(gesture.action, control, a, other),
      ...replacements(gesture.action, control, other, a),
      ...(back < GUESSED_STEPS
        ? withOtherVolts(gesture.action, control, (volts) => voltsByGuess(volts, a, other))
        : []),
    ];
    return [...new Map(actions.map((action) => [JSON.stringify(action), action])).values()].map((action) => ({
      index: steps.length - 1 - back,
      step: world.withGestures(step, [world.withAction(gesture, action)]),
    }));
  });
}
