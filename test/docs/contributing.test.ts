import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';
import { files, scripts } from '../../package.json';
import { ROOT } from '../support/programs';

const read = (file) => readFileSync(path.join(ROOT, file), 'utf8');
const found = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
const page = read('CONTRIBUTING.md');

it('names only paths that exist', () => {
  const paths = found(page, /([\w.-]+\/[\w./-]*)/g);
  expect(paths).toContain('core/emulator/chip.ts');
  expect(paths.filter((name) => !existsSync(path.join(ROOT, name)))).toEqual([]);
});

it('names only scripts that exist, as does the task for F5', () => {
  const named = found(page + read('.vscode/tasks.json'), /npm run ([\w:]+)/g);
  expect(named).toContain('build:debug');
  expect(Object.keys(scripts)).toEqual(expect.arrayContaining(named));
});

it('keeps the files for contributors out of the package', () =>
  expect(globSync(files, { cwd: ROOT, dot: true }).filter((file) => /^(\.vscode|CONTRIBUTING)/.test(file))).toEqual(
    [],
  ));
