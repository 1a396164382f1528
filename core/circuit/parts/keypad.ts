import { InputError } from '../../text/input-error';
import { plural } from '../../text/numbers';
import { upTo, value, wireList } from '../fields';
import { Drive } from '../nets';
import { partType } from '../part';
import { BOUNCE, Contacts } from './bounce';

/** A blank stands where there is no key. */
const NO_KEY = ' ';

const isRow = (row: unknown): row is string | string[] =>
  typeof row === 'string' || (Array.isArray(row) && row.every((name) => typeof name === 'string'));

function readKeys(given: unknown): string[][] {
  if (!Array.isArray(given) || !given.every(isRow))
    throw new InputError(
      '"keys" must be a string or a list of names for each row, such as ["123", ["Up", "0", "OK"]].',
    );
  const rows = given.map((row) => [...row].map((key) => (key.trim() === '' ? NO_KEY : key)));
  const twice = rows.flat().find((key, index, all) => key !== NO_KEY && all.indexOf(key) < index);
  if (twice) throw new InputError(`two keys are called "${twice}".`);
  return rows;
}

const namesOf = (keys: readonly string[][]): string[] => keys.flat().filter((key) => key !== NO_KEY);

export const keypad = partType({
  type: 'keypad',
  about: 'A matrix of keys',
  usualId: 'keys',
  fields: {
    rows: wireList('the rows, from the top', upTo(8), (index) => `row ${index + 1}`),
    columns: wireList('the columns, from the left', upTo(8), (index) => `col ${index + 1}`),
    keys: value('a string for each row, with a character for each key, or a list of names', readKeys),
    bounce: BOUNCE,
  },
  check: ({ rows, columns, keys }) =>
    keys.length === rows.length && keys.every((row) => row.length === columns.length)
      ? undefined
      : {
          key: 'keys',
          problem: `"keys" needs ${plural(rows.length, 'string')} of ${plural(columns.length, 'character')}, or as many lists of names: one for each row.`,
        },
  actions({ keys }) {
    const names = namesOf(keys);
    const readKey = (given: unknown): string => {
      if (typeof given === 'string' && names.includes(given)) return given;
      throw new InputError(
        `there is no key ${JSON.stringify(given)}. The keys are ${names.map((name) => JSON.stringify(name)).join(', ')}.`,
      );
    };
    return { press: (given) => (given === false ? given : readKey(given)), release: readKey };
  },
  handling: ({ keys }) => ({ kind: 'keys', names: namesOf(keys) }),
  build({ rows, columns, keys, bounce }, context) {
    const { nets } = context;
    const names = keys.flat();
    const lines = [...rows, ...columns].map((line) => context.driver(line));
    // For each row and column, `joined` has a bit for every other line that pressed keys connect it to, directly or
    // not.
    const state = { joined: new Uint16Array(lines.length) };

    const join = (): void => {
      const islands = lines.map((_, index) => 1 << index);
      names.forEach((_, key) => {
        if (!contacts.isClosed(key)) return;
        const island = islands[Math.floor(key / columns.length)] | islands[rows.length + (key % columns.length)];
        for (let index = 0; index < lines.length; index++) if ((island >> index) & 1) islands[index] = island;
      });
      state.joined.set(islands.map((island, index) => island & ~(1 << index)));
    };
    const passOn = (index: number): void => {
      let drive: Drive = Drive.None;
      for (let rest = state.joined[index]; rest !== 0; rest &= rest - 1)
        drive = Math.max(drive, nets.driveOfOthers(lines[31 - Math.clz32(rest & -rest)])) as Drive;
      nets.set(lines[index], drive);
    };
    nets.listen([...rows, ...columns], () => {
      for (let index = 0; index < lines.length; index++) if (state.joined[index] !== 0) passOn(index);
    });
    const contacts = new Contacts(names.length, bounce, context, () => {
      join();
      lines.forEach((_, index) => passOn(index));
    });
    return {
      state: [state, contacts.state],
      view: () => ({ type: 'keypad', keys, pressed: names.filter((_, key) => contacts.state.pressed[key]) }),
      act({ press, release }) {
        if (press === false) names.forEach((_, key) => contacts.press(key, false));
        else contacts.press(names.indexOf(String(press ?? release)), press !== undefined);
      },
    };
  },
});
