// Holds this build to what each release gave. To correct a wrong result, change the value that the failure names in
// test/fixtures/released/results, and give the reason in the commit.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/programs';
import { CLI, scratch } from '../support/scratch';
import { COMMANDS, runCommand } from './commands';
import { breaks } from './holds';
import { interfacesOf } from './interfaces';

const FIXTURES = path.join(ROOT, 'test/fixtures/released');
const RESULTS = path.join(FIXTURES, 'results');

/** What each release gave for one group, by the release's name. */
function resultsOf(group) {
  const files = readdirSync(RESULTS).map((release) => [release, path.join(RESULTS, release, `${group}.json`)]);
  const known = files.filter(([, file]) => existsSync(file));
  expect(known).not.toEqual([]);
  return known.map(([release, file]) => [release, JSON.parse(readFileSync(file, 'utf8'))]);
}

function copyOfInputs() {
  const { folder } = scratch();
  cpSync(path.join(FIXTURES, 'inputs'), folder, { recursive: true });
  return folder;
}

it.each(Object.keys(COMMANDS))('the commands give what %s.json holds', (group) => {
  const folder = copyOfInputs();
  const now = Object.fromEntries(COMMANDS[group].map((command) => [command, runCommand(CLI, folder, command)]));
  const found = resultsOf(group).flatMap(([release, released]) => {
    expect(Object.keys(released)).toEqual(COMMANDS[group]);
    return COMMANDS[group].flatMap((command) =>
      breaks(released[command], now[command]).map((line) => `${release}, ${command}: ${line}`),
    );
  });
  expect(found).toEqual([]);
});

it('every name in interfaces.json still works', async () => {
  const now = await interfacesOf(ROOT, copyOfInputs());
  expect(resultsOf('interfaces').flatMap(([release, released]) => breaks(released, now, release))).toEqual([]);
});

describe('the comparison', () => {
  const released = { routines: [{ name: 'main', cycles: 4 }], stack: [1] };

  it('lets keys and members be added', () => {
    const now = { routines: [{ name: 'new' }, { name: 'main', cycles: 4, inputs: [] }], stack: [1], more: 0 };
    expect(breaks(released, now)).toEqual([]);
  });

  it.each([
    [{ routines: [{ name: 'main', cycles: 5 }] }, 'routines[main].cycles was 4, and is 5'],
    [{ routines: [{ name: 'main' }] }, 'routines[main].cycles was 4, and is nothing'],
    [{ routines: [] }, 'routines has lost {"name":"main","cycles":4}'],
    [{ stack: [1, 2] }, 'stack had 1 members, and has 2'],
    [{ stack: [2] }, 'stack[0] was 1, and is 2'],
  ])('names the change %j', (change, line) => expect(breaks(released, { ...released, ...change })).toEqual([line]));
});
