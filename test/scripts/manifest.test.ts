import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';
import lock from '../../package-lock.json';
import { contributes, engines, files, version, vsce } from '../../package.json';
import { ROOT } from '../support/programs';

const read = (file) => readFileSync(path.join(ROOT, file), 'utf8');

it('asks for a VS Code in which an extension can read a closed file in its own encoding', () => {
  const [major, minor] = engines.vscode.match(/\d+/g).map(Number);
  expect(major * 1000 + minor).toBeGreaterThanOrEqual(1100);
});

it('has a version of its own for each release, or VS Code would not update', () => {
  const [major, minor] = version.split('.').map(Number);
  const releases = readdirSync(path.join(ROOT, 'test/fixtures/released/results'));
  expect(major * 1000 + minor).toBeGreaterThanOrEqual(releases.length);
  expect([lock.version, lock.packages[''].version]).toEqual([version, version]);
});

it('packs every file that its docs link to', () => {
  const packed = globSync(files, { cwd: ROOT });
  const linked = packed
    .filter((file) => file.endsWith('.md'))
    .flatMap((page) => [...read(page).matchAll(/\]\(([^)#:]+)[)#]/g)].map(([, to]) => path.posix.join(page, '..', to)));
  expect(linked).toContain('docs/images/flow-chart.png');
  expect(linked.filter((file) => !packed.includes(file))).toEqual([]);
});

it("names only commands that exist on the extension's page", () => {
  const named = [...read(vsce.readmePath).matchAll(/\*\*ST6: (.*?)\*\*/g)].map(([, title]) => title);
  expect(named).toContain('Open Documentation');
  expect(contributes.commands.map(({ title }) => title)).toEqual(expect.arrayContaining(named));
});
