import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';
import { ROOT } from '../support/programs';

it('no two files export a type or a class of the same name', () => {
  const files = globSync('{cli,client,core,debugger,platform,server}/**/*.ts', { cwd: ROOT, absolute: true });
  const declaration = /^export (?:abstract |const )?(?:class|interface|type|enum) (\w+)/gm;
  const names = files.flatMap((file) =>
    Array.from(readFileSync(file, 'utf8').matchAll(declaration), ([, name]) => name),
  );
  expect(names).toContain('Machine');
  expect(names.filter((name, index) => names.indexOf(name) < index)).toEqual([]);
});
