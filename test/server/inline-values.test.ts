import { expect, it } from 'vitest';
import { startServer } from '../support/language-client';

async function inlineValues(source, line) {
  const client = await startServer();
  const place = { start: { line, character: 0 }, end: { line, character: 0 } };
  const context = { frameId: 1, stoppedLocation: place };
  const values = await client.ask('inlineValue', source, { range: place, context });
  return values.map(({ range, expression }) => `${range.start.line} ${expression}`);
}

it('the stopped line asks whether its branch is taken, and earlier lines do not', async () =>
  expect(await inlineValues('n .def 84h\nl jrz l / nop / jrs 0,n+1,l', 3)).toEqual(['3 branch', '3 [&n+1]']));

it('a label named branch does not take its place, and NOP is no branch', async () => {
  expect(await inlineValues('branch jrnz branch', 0)).toEqual(['0 cpu.branch']);
  expect(await inlineValues('l nop', 0)).toEqual([]);
});

it('a macro shows its parameter', async () =>
  expect(await inlineValues('n .def 84h / .macro up dst / inc dst / .endm / up n', 2)).toEqual(['2 dst']));
