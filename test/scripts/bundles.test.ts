import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { CODE_PAGES } from '../../core/text/code-pages';
import { DETECTOR } from '../../scripts/bundles';
import { CLI, scratch } from '../support/scratch';

const built = (name) => readFileSync(path.join(path.dirname(CLI), name));
/** Its bytes are a word in Greek letters too, so it takes the detector. */
const RUSSIAN = 'задержка';

/** What a copy of the command prints for a source, with this text as the detector's file beside it. */
function printed(source, detector) {
  const { at } = scratch({
    'cli.js': built('cli.js'),
    'main.asm': source,
    ...(detector && { [DETECTOR.name]: Buffer.from(detector) }),
  });
  const { stdout, stderr } = spawnSync(process.execPath, [at('cli.js'), 'check', at('main.asm')], { encoding: 'utf8' });
  return stdout + stderr;
}
const saying = (text, encoding) => iconv.encode(`\t.error "${text}"\n`, encoding);

it('loads the detector of code pages from its own file, and only for an old source', () => {
  const replacement = 'console.log("detector loaded"); exports.detectAll = () => [];';
  expect(printed(saying(RUSSIAN, 'utf8'), replacement)).not.toContain('detector loaded');
  expect(printed(saying(RUSSIAN, 'windows1251'), replacement)).toContain('detector loaded');
  expect(printed(saying(RUSSIAN, 'windows1251'), built(DETECTOR.name))).toContain(RUSSIAN);
  expect(built(DETECTOR.name).equals(readFileSync(DETECTOR.source))).toBe(true);
});

it.each([undefined, 'cut {'])('reads an old source if the detector is missing or damaged (%s)', (detector) =>
  expect(printed(saying(RUSSIAN, 'windows1251'), detector)).toContain('[user-error]'),
);

// The build empties some of iconv-lite's files by their names, which an upgrade may change.
it.each(['cli.js', 'extension.js'])('%s has our code pages, and no East Asian tables', (name) => {
  const bundle = built(name).toString();
  expect(CODE_PAGES.filter((page) => !bundle.includes(`${page}:`))).toEqual([]);
  expect(bundle.includes('shiftjis:')).toBe(false);
});
