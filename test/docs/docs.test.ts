import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEFAULT_SEVERITY } from '../../core/diagnostics/codes';
import { NOTICE_TITLES } from '../../core/emulator/notices';
import { runTest } from '../../core/testing/run-test';
import { contributes } from '../../package.json';
import { GENERATED_PAGES, regenerate } from '../../scripts/docs/pages';
import { analyse, ROOT } from '../support/programs';
import { scratch } from '../support/scratch';

const filesIn = (folder, suffix) =>
  readdirSync(path.join(ROOT, folder))
    .filter((name) => name.endsWith(suffix))
    .map((name) => `${folder}/${name}`);
const read = (page) => readFileSync(path.join(ROOT, page), 'utf8');
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, text]) => text);
const PAGES = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs', '.md'), ...filesIn('assets/walkthrough', '.md')];
const examples = () =>
  scratch(Object.fromEntries(filesIn('examples', '').map((file) => [path.basename(file), Buffer.from(read(file))])));

it.each(GENERATED_PAGES)('%s is up to date; `npm run docs` renews it', async (page) =>
  expect(await regenerate(page)).toBe(readFileSync(page, 'utf8')),
);

it.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? path.join(path.dirname(page), file) : page;
    if (!existsSync(path.join(ROOT, target))) return true;
    return anchor && !new RegExp(`^#+ ${anchor.replaceAll('-', '[- ]')}$`, 'im').test(read(target));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

describe('examples', () => {
  it.each(['docs/language.md', 'docs/testing.md', 'assets/walkthrough/write.md'])(
    'the program in %s has no diagnostic, and passes its tests',
    (page) => {
      const { all, analysis } = analyse(Buffer.from(blocks(page, 'st6')[0]));
      expect([all, analysis.annotations.tests.flatMap((test) => runTest(analysis, test).failure ?? [])]).toEqual([
        [],
        [],
      ]);
    },
  );

  it.each(['docs/command-line.md', 'docs/testing.md'])('the commands in %s succeed', (page) => {
    const { st6 } = examples();
    for (const line of blocks(page, 'sh')[0].trim().split('\n'))
      expect(st6(...line.split(' ').slice(1)), line).toMatchObject({ status: 0, stderr: '' });
  });

  it('the stimulus file runs', () => {
    const { st6, write } = examples();
    write('s.json', blocks('docs/command-line.md', 'json')[0]);
    expect(st6('run', 'button.asm', '--stimulus', 's.json').status).toBe(0);
  });
});

it.each([
  [
    'docs/diagnostics.md',
    [...Object.keys(DEFAULT_SEVERITY), ...Object.keys(NOTICE_TITLES)].map((code) => `\`${code}\``),
  ],
  [
    'docs/editing.md',
    [...Object.keys(contributes.configuration.properties), ...contributes.commands.map(({ title }) => `ST6: ${title}`)],
  ],
  [
    'docs/debugging.md',
    Object.keys(contributes.debuggers[0].configurationAttributes.launch.properties).map((name) => `\`${name}\``),
  ],
])('%s names all that it should', (page, names) =>
  expect(names.filter((name) => !read(page).includes(name))).toEqual([]),
);
