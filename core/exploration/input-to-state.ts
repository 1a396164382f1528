import type { Operands } from '../emulator/profile';
import { readingOf, voltsFor } from './generator';
import type { Action } from './steps';
import type { Control } from './world';

// An input often reaches a compare nearly as it was given, so the other operand tells what to give instead. This is
// the input-to-state correspondence of Aschermann et al., "REDQUEEN", NDSS 2019.

/** What a program may take off a character: nothing, the case, '0', or what leaves a hex digit. */
const CHARACTER_OFFSETS = [0, 0x20, 0x30, 0x37, 0x57];

function bytesFor(text: string, seen: number, wanted: number): string[] {
  const byCharacter = [...text].flatMap((character, index) =>
    CHARACTER_OFFSETS.filter((offset) => character.charCodeAt(0) - offset === seen).map(
      (offset) => text.slice(0, index) + String.fromCharCode((wanted + offset) & 0xff) + text.slice(index + 1),
    ),
  );
  const spellings = (value: number): string[] => [String(value), value.toString(16).toUpperCase().padStart(2, '0')];
  const byNumber = spellings(seen).flatMap((spelling, base) =>
    text.includes(spelling) ? text.replace(spelling, spellings(wanted)[base]) : [],
  );
  return [...byCharacter, ...byNumber];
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
  return Math.abs(readingOf(volts) - seen) > 1 ? [] : [wanted, wanted + Math.sign(wanted - seen)].map(voltsFor);
}

function replacements(action: Action, control: Control | undefined, seen: number, wanted: number): Action[] {
  if ('pin' in action) {
    const isAnalog = control?.kind === 'pin' && action.volts !== null && !Number.isInteger(action.volts);
    return isAnalog ? voltsNear(action.volts, seen, wanted).map((volts) => ({ pin: action.pin, volts })) : [];
  }
  if (!('part' in action)) return [];
  const { send, press, volts } = action.action;
  const others = [
    ...(send === undefined ? [] : bytesFor(send, seen, wanted).map((text) => ({ send: text }))),
    ...(typeof volts === 'number' ? voltsNear(volts, seen, wanted).map((other) => ({ volts: other })) : []),
    ...(typeof press === 'string' && control?.kind === 'keys'
      ? keysFor(control.names, press, seen, wanted).map((name) => ({ press: name }))
      : []),
  ];
  return others.map((other) => ({ part: action.part, action: other }));
}

/** The actions that may make these operands equal, if this action gave one of them. */
export function actionsToMatch(action: Action, control: Control | undefined, [a, other]: Operands): Action[] {
  const actions = [...replacements(action, control, a, other), ...replacements(action, control, other, a)];
  return [...new Map(actions.map((found) => [JSON.stringify(found), found])).values()];
}
