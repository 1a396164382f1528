import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/programs';
import { scratch } from '../support/scratch';

const read = (file) => readFileSync(path.join(ROOT, file), 'utf8');
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, text]) => text);

it('the tutorial goes as it says', () => {
  const [[source, tests, rule, mended], [circuit, stimulus, overTime], [commands]] = ['st6', 'json', 'sh'].map(
    (language) => blocks('docs/tutorial.md', language),
  );
  const { st6, write } = scratch({
    'counter.asm': source,
    'counter.circuit.json': circuit,
    'counter.stimulus.json': stimulus,
  });
  expect(st6('check', 'counter.asm', '--json').json().diagnostics).toEqual([]);
  write('counter.asm', source.replace(/.*ldi drwr.*\n/, ''));
  expect(st6('check', 'counter.asm', '--json').json().diagnostics).toMatchObject([{ severity: 'warning', line: 15 }]);

  const tested = source.replace('done    ret\n', `$&\n${tests}${rule}`);
  expect(JSON.parse(overTime).slice(0, -3)).toEqual(JSON.parse(stimulus));
  write('counter.asm', tested);
  write('counter.stimulus.json', overTime);
  const explore = () => st6('explore', 'counter.asm', '--time', '60s', '--json').json().findings;
  expect(explore()).toMatchObject([{ line: 24, inputs: expect.stringMatching(/`button` 10 times/) }]);
  write('counter.asm', tested.replace(/^next [^]*?^done .*\n/m, mended));
  expect(explore()).toEqual([]);
  const results = commands
    .trim()
    .split('\n')
    .map((line) => st6(...line.split(' ').slice(1)));
  expect(results).toMatchObject(
    [{ stdout: expect.stringContaining('2 passed') }, {}, {}].map((result) => ({ ...result, status: 0, stderr: '' })),
  );
  write('counter.stimulus.json', overTime.replace('"1ms"', '"1us"'));
  expect(st6('test', 'counter.asm').stdout).toContain('drb = DBh');
  write('counter.circuit.json', circuit.replace('"to": "ground"', '"bounce": "5ms"'));
  expect(st6('test', 'counter.asm').stdout).toMatch(/to show "2", but it shows "\d"/);
});

it('the files of the page on circuits run', () => {
  const [circuit, stimulus] = blocks('docs/circuits.md', 'json');
  const { st6 } = scratch({ 'c.json': circuit, 's.json': stimulus });
  const example = (name) => path.join(ROOT, 'examples', name);
  expect(st6('run', example('blink.asm'), '--circuit', 'c.json')).toMatchObject({ status: 0, stderr: '' });
  expect(st6('run', example('clock.asm'), '--stimulus', 's.json')).toMatchObject({ status: 0, stderr: '' });
});
