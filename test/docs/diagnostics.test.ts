import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { completed } from '../support/marked';
import { analyse, ROOT } from '../support/programs';

const page = readFileSync(path.join(ROOT, 'docs/diagnostics.md'), 'utf8');
const examples = [...page.matchAll(/### `([a-z-]+)`\n[^#]*?```diff\n([^`]*)```/g)].map(([, code, diff]) => [
  code,
  diff,
]);
const DEVICES = { 'wrong-bank': 'st6265', 'unknown-page': 'st6228' };

/** The lines without the other side's, after a reset that starts the timer if there is a handler for it. */
function codesOf(code, diff, dropped) {
  const lines = diff
    .split('\n')
    .filter((line) => !line.startsWith(dropped))
    .map((line) => line.slice(1));
  const setUp = /^.timer/m.test(diff) ? 'ldi tscr,7bh\n\tldi ior,10h\n\treti' : 'reti';
  const { diagnostics } = analyse(completed(`\nreset\t${setUp}\n${lines.join('\n')}`, DEVICES[code]));
  return diagnostics.map((diagnostic) => diagnostic.code);
}

it('has an example under each heading', () => expect(examples).toHaveLength(page.match(/^### /gm).length));

it.each(examples)('the example of %s draws it, and its mend draws nothing', (code, diff) => {
  expect(codesOf(code, diff, '+')).toContain(code);
  expect(codesOf(code, diff, '-')).toEqual([]);
});
