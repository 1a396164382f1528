import { describe, expect, it } from 'vitest';
import { Analysis, checkBeforeRun, checkProgram } from '../../../core/analysis';
import { buildReport } from '../../../core/output/report';
import { formatReport } from '../../../core/output/report-text';
import { pagedProgram } from '../../bench/full-program';
import { explodingSources } from '../../support/exploding-sources';
import { annotatedFirmware, firmwareJson, firmwareText } from '../../support/firmware';
import { buildClean, problems } from '../../support/programs';

const analysisOf = (text) => new Analysis(buildClean(Buffer.from(text)));
const codesOf = (analysis) =>
  checkProgram(analysis)
    .filter(({ severity }) => severity !== 'hint')
    .map(({ code }) => code);
const unboundedIn = ({ routines }) =>
  routines.filter(({ kind, mostCycles }) => kind !== 'reset' && mostCycles === null).map(({ name }) => name);

describe('programs like real products', { timeout: 120_000 }, () => {
  it.each([
    ['triac', 3],
    ['nicd', 4],
    ['monitor', 3],
    ['vending', 6],
    ['washer', 3],
  ])('%s.asm draws no warning in either pass, and needs %i levels', (name, stackDepth) => {
    const analysis = analysisOf(firmwareText(`${name}.asm`));
    expect([codesOf(analysis.coarse), codesOf(analysis)]).toEqual([[], []]);
    const report = buildReport(analysis, String);
    expect(report).toMatchObject({ stackDepth, stackComplete: true });
    const widths = formatReport(report, 8e6)
      .split('\n')
      .map(({ length }) => length);
    expect(Math.max(...widths)).toBeLessThanOrEqual(100);
  });

  it.each(['triac', 'nicd', 'monitor', 'washer'])(
    '%s.asm has a proved watchdog, and a bound on every routine',
    (name) => {
      const report = buildReport(analysisOf(annotatedFirmware(name)), String);
      expect([report.watchdog.verdict, unboundedIn(report)]).toEqual(['proved', []]);
    },
  );

  it("vending.asm has a bound on its wait for the ring's room, and so on the routines that print numbers", () => {
    const unbounded = unboundedIn(buildReport(analysisOf(firmwareText('vending.asm')), String));
    expect(unbounded).toContain('put_text');
    expect(unbounded.filter((name) => ['put_char', 'put_number', 'put_money'].includes(name))).toEqual([]);
  });

  const slips = firmwareJson('bugs.json').filter(({ by }) => by === 'check');
  it.each(slips)('$bug is found in $program', ({ program, find, put, codes }) => {
    const text = firmwareText(program);
    expect(text).toContain(find);
    expect(codesOf(analysisOf(text.replace(find, put))).filter((code) => codes.includes(code))).not.toEqual([]);
  });

  it('an index that has lost its bound is named at its own store, since checks are then missing', () => {
    const text = firmwareText('washer.asm').replace(/^ +jrnz lp1\n/m, '$&\tld a,eepar\n\tld item,a\n');
    const analysis = analysisOf(text);
    const [{ code, span }, ...others] = problems(checkProgram(analysis));
    expect([code, text.split('\n')[span.line].trim(), others]).toEqual(['not-analysed', 'inc (x)', []]);
    expect(buildReport(analysis, String).watchdog.obstacle.line).toBe(span.line + 1);
  });

  it('a run is not warned of what only the coarse pass suspects', () => {
    const routines = `mode .def 9bh
${[1, 2, 3].map((level) => `l${level}\tcall l${level + 1}\n\tret`).join('\n')}
l4\tjrr 0,mode,l5\n\tcall l6\nl5\tret\nl6\tcall l7\nl7\tret\n`;
    const [shallow, deep] = [0, 1].map((mode) =>
      analysisOf(
        firmwareText('washer.asm')
          .replace(/^ +call measure\n/m, `\tldi mode,${mode}\n\tcall l1\n\tldi mode,1\n\tcall l4\n$&`)
          .replace(/^savepar/m, `${routines}$&`),
      ),
    );
    expect(codesOf(shallow.coarse)).toEqual(['stack-depth']);
    expect([shallow, deep].map((analysis) => problems(checkBeforeRun(analysis)).map(({ code }) => code))).toEqual([
      [],
      ['stack-depth'],
    ]);
  });

  it('one that fills ten pages gets every figure, and the slip in its last page is found', () => {
    const text = pagedProgram(9);
    const analysis = analysisOf(text);
    const report = buildReport(analysis, String);
    expect([codesOf(analysis), report.watchdog.verdict, unboundedIn(report)]).toEqual([[], 'proved', []]);
    const slipped = text.replace('\tldi y,8\nmul107', 'mul107\tldi y,8\n');
    expect(codesOf(analysisOf(slipped))).toContain('endless-loop');
  });
});

describe('a program that is made to explode', { timeout: 120_000 }, () => {
  const SLIP = 'main\tldi wdgr,0ffh\n\tldi ddra,1\n\tset 0,dra\n';
  const [exact, ...rough] = Object.entries(explodingSources);

  it.each(rough)('by %s says what was not checked, and keeps the other warnings', (_, source) => {
    const analysis = analysisOf(source.replace('main\tldi wdgr,0ffh\n', SLIP));
    expect(problems(checkProgram(analysis)).map(({ code }) => code)).toContain('not-analysed');
    expect(codesOf(analysis)).toContain('port-rmw');
    expect(analysis.findings.watchdog.verdict).not.toBe('proved');
  });

  it(`by ${exact[0]} is followed to its end`, () => {
    const analysis = analysisOf(exact[1]);
    expect([codesOf(analysis), analysis.findings.watchdog.verdict]).toEqual([[], 'unproved']);
  });

  it('may allow that', () => {
    const source = explodingSources['jumps from everywhere to everywhere'];
    const [{ span }] = problems(checkProgram(analysisOf(source)));
    const lines = source.split('\n');
    lines[span.line] += ' ; @allow not-analysed';
    expect(codesOf(analysisOf(lines.join('\n')))).toEqual([]);
  });
});
