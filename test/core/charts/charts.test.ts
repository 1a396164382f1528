import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { Analysis } from '../../../core/analysis';
import { layOut } from '../../../core/charts/layout';
import { callChart, chartAround, instructionNear } from '../../../core/charts/program-charts';
import { svgOf } from '../../../core/charts/svg';
import { longRoutine } from '../../support/long-routine';
import { buildClean, ROOT, withVectors } from '../../support/programs';

const clock = new Analysis(buildClean(readFileSync(path.join(ROOT, 'test/fixtures/firmware/clock.asm'))));
const chartOf = (analysis, label) => chartAround(analysis, analysis.assembly.lookup(label).address);
const arrowsOf = ({ boxes, arrows }) =>
  arrows.map(({ from, to, kind }) => `${boxes[from].lines[0].text} -${kind}> ${boxes[to].lines[0].text}`).sort();

it('draws the routine around a label, with the line of each instruction', () => {
  const chart = chartOf(clock, 'split2');
  expect([chart.title, chart.boxes[chart.focus].kind]).toEqual(['split', 'end']);
  expect(arrowsOf(chart)).toEqual([
    'split -plain> split1',
    'split1 -no> subi a,10',
    'split1 -yes> split2',
    'subi a,10 -plain> split1',
  ]);
  for (const { file, line, text } of chart.boxes.flatMap(({ lines }) => lines))
    expect(clock.map.statementsOnLine(file, line)[0].text).toContain(text);
});

it('ends at a routine that it jumps into', () =>
  expect(chartOf(clock, 'lcdinit').boxes.at(-1)).toMatchObject({ kind: 'link', routine: 'msec' }));

it('draws calls, and jumps that stand for calls', () =>
  expect(arrowsOf(callChart(clock))).toEqual(
    expect.arrayContaining(['reset -plain> lcdinit', 'showtime -plain> split']),
  ));

it('finds the routine below a comment, and none at a definition', () => {
  const lineOf = (text) => clock.assembly.statements.find((statement) => statement.text.startsWith(text));
  expect([instructionNear(clock, lineOf('; Splits A')), instructionNear(clock, lineOf('save_a'))]).toEqual([
    clock.assembly.lookup('split').address,
    undefined,
  ]);
});

it('draws code that nothing calls, and puts a macro at its call', () => {
  const analysis = new Analysis(
    buildClean(`\t.macro two / nop / nop / .endm\n${withVectors('jp start\nspare two / ret')}`),
  );
  expect(chartOf(analysis, 'spare').boxes[0].lines.map(({ text, line }) => `${line} ${text}`)).toEqual([
    '6 spare',
    '6 nop',
    '6 nop',
    '7 ret',
  ]);
});

it("keeps the user's text as text", () => {
  const chart = chartOf(new Analysis(buildClean(withVectors("ldi a,'<'&1<<2 / jp start"))), 'start');
  expect(svgOf(layOut(chart), '"><script>')).toMatch(
    /aria-label="&#34;&#62;&#60;script&#62;"[^]*>ldi a,&#39;&#60;&#39;&#38;1&#60;&#60;2</,
  );
});

it('lays 300 blocks out inside the picture, with no overlap and every way kept', () => {
  const chart = chartOf(new Analysis(buildClean(longRoutine())), 'maze');
  const { boxes, arrows, width, height } = layOut(chart);
  const overlaps = (one, other) =>
    one !== other &&
    one.x < other.x + other.width &&
    other.x < one.x + one.width &&
    one.y < other.y + other.height &&
    other.y < one.y + one.height;
  expect(chart.boxes.length).toBeGreaterThan(300);
  expect(boxes.filter((box) => boxes.some((other) => overlaps(box, other)))).toEqual([]);
  expect(
    [...boxes, ...arrows.flatMap(({ points }) => points)].filter(
      ({ x, y }) => !(x >= 0 && x <= width && y >= 0 && y <= height),
    ),
  ).toEqual([]);
  expect(arrows.map(({ from, to }) => [from, boxes[to].standsFor ?? to])).toEqual(
    chart.arrows.map(({ from, to }) => [from, to]),
  );
});
