import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { CLI, scratch } from '../support/scratch';

const IDLE = '\t.vers "st6210"\n\t.org 0ffeh\nreset\tjp reset';

/** With a heap of half the 512 MB that the whole process may take. */
function run(files, ...args) {
  const { folder } = scratch({ 'main.asm': IDLE, ...files });
  return spawnSync(process.execPath, ['--max-old-space-size=256', CLI, 'run', ...args], {
    cwd: folder,
    encoding: 'utf8',
  });
}

it('runs a stimulus file of 500,000 entries to its last', () => {
  const entries = Array.from(
    { length: 500_000 },
    (_, index) => `{"at": "${index}us", "pin": "PA0", "level": ${index < 499_999 ? 1 : 0}}`,
  );
  const { stdout } = run(
    { 's.json': Buffer.from(`[${entries.join(',\n')}]`) },
    'main.asm',
    '--stimulus',
    's.json',
    '--json',
  );
  expect(JSON.parse(stdout).pins.PA0).toBe(0);
});

it.each([
  ['one long entry', () => `[[${'0,'.repeat(10e6)}0]]`],
  ['blanks', () => `[${' '.repeat(30e6)}]`],
  ['escapes', () => `["${'\\n'.repeat(15e6)}"]`],
  ['nesting', () => '['.repeat(1e6)],
  ['bytes', () => '\n'.repeat(40e6)],
])('refuses a stimulus file with too much of %s, and names the limit', (_, text) =>
  expect(run({ 's.json': Buffer.from(text()) }, 'main.asm', '--stimulus', 's.json')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/s\.json.*the limit is \d+/),
  }),
);

it.each([
  ['st6.json', ['main.asm']],
  ['big.hex', ['big.hex']],
  ['big.eeprom', ['main.asm', '--device', 'st6260', '--eeprom', 'big.eeprom']],
])('refuses a %s of 20 MB, and names the limit', (name, args) =>
  expect(run({ [name]: Buffer.alloc(20e6, '[') }, ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/has 20000000 bytes; the limit is \d+/),
  }),
);
