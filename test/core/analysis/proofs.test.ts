import { describe, expect, it } from 'vitest';
import { Analysis, checkProgram } from '../../../core/analysis';
import { claimFixes } from '../../../core/editing/claims';
import { buildReport } from '../../../core/output/report';
import { formatReport } from '../../../core/output/report-text';
import { caseText } from '../../support/firmware';
import { completed } from '../../support/marked';
import { boot, buildClean, problems } from '../../support/programs';

/** `text` is taken as it is, since its comments may hold ` / `. */
function runAnalysis(text) {
  const source = Buffer.from(text);
  const analysis = new Analysis(buildClean(source));
  const report = buildReport(analysis, String);
  const lineAt = (line) => text.split('\n')[line - 1].replace(/\s+/g, ' ').trim();
  return {
    source,
    analysis,
    report,
    lineAt,
    watchdog: report.watchdog,
    routine: (name) => report.routines.find((routine) => routine.name === name),
    warnings: problems(checkProgram(analysis)).map(({ code, span }) => `${code}@${lineAt(span.line + 1)}`),
  };
}

const studyCase = (name, ...[from, to]) => runAnalysis(from ? caseText(name).replace(from, to) : caseText(name));
const resets = ({ source }, seconds = 0.1) => boot(source).runFor(seconds).kinds().includes('watchdog-reset');

describe('a program that the watchdog resets is not proved', () => {
  it('when a clear loop runs on into WDGR', () => {
    const found = studyCase('unsound-clear-loop-hits-watchdog');
    expect([found.watchdog.verdict, resets(found)]).toEqual(['fails', true]);
    expect(found.warnings.map((mark) => mark.split('@')[0])).toEqual([
      'missing-address',
      'read-only',
      'watchdog-timeout',
    ]);
    expect(found.warnings.every((mark) => mark.includes('ld (x),a'))).toBe(true);
  });

  it('when a feed has SR clear', () => {
    const found = studyCase('unsound-feed-with-sr-clear');
    expect([found.watchdog.verdict, resets(found)]).toEqual(['fails', true]);
    expect(found.warnings).toEqual([expect.stringContaining('watchdog-timeout')]);
  });

  it('when ticks are lost while a wait for them keeps interrupts off', () => {
    const found = studyCase('masked-tick-wait');
    expect([found.watchdog.verdict, resets(found)]).toEqual(['unproved', true]);
  });

  it('when a handler with @every never clears its flag', () => {
    const found = studyCase('every-flag');
    expect([found.watchdog.verdict, resets(found)]).toEqual(['unproved', true]);
  });

  it('nor called unused, when only a pointer may reach it', () =>
    expect(studyCase('unused-stray').watchdog.verdict).toBe('unproved'));

  it('when a handler starts the watchdog', () => {
    const found = studyCase('unsound-handler-starts-watchdog');
    expect([found.watchdog.verdict, resets(found)]).toEqual(['unproved', true]);
  });
});

it('a routine that is also entered by a tail call has the times of both', () =>
  expect(studyCase('unsound-tail-jump-time').routine('dly')).toMatchObject({ leastCycles: 62, mostCycles: 1502 }));

it.each([
  'bound-additive-reload',
  'bound-sum16-counted-loop',
  'bound-tick-flag',
  'bound-uart-baud',
  'bound-uart-txmt',
  'many-jumps-to-main',
  'false-clobber-lock-flag',
  'false-stack-one-level-recursion',
  'false-wrong-bank-mirror',
])('%s is proved, and draws no warning', (name) => {
  const found = studyCase(name);
  expect([found.watchdog.verdict, found.report.stackComplete, found.warnings]).toEqual(['proved', true, []]);
  expect(resets(found)).toBe(false);
});

it.each(['false-and-zero', 'false-endless-loop-small-argument'])('%s draws no warning', (name) =>
  expect(studyCase(name).warnings).toEqual([]),
);

describe('the figures', () => {
  it('of a sum in two bytes over 8 turns lie between a run and a count by eye', () => {
    const { mostCycles } = studyCase('bound-sum16-counted-loop').routine('f');
    expect([mostCycles >= 202, mostCycles <= 206]).toEqual([true, true]);
  });

  it('of a wait for TXMT are those of one frame', () => {
    const { mostCycles } = studyCase('bound-uart-txmt').routine('f');
    expect([mostCycles >= 711, mostCycles < 711 * 1.1]).toEqual([true, true]);
  });

  it("of a wait for the timer's handler are those of one tick of 10 ms", () =>
    expect((studyCase('bound-tick-flag').watchdog.longestCycles * 13) / 8e6).toBeCloseTo(0.01, 3));

  it('of a dispatcher are those of one loop', () => {
    const { report, watchdog } = studyCase('many-jumps-to-main');
    expect(report.stackDepth).toBe(0);
    expect((watchdog.longestCycles * 13) / 8).toBeCloseTo(260, -1);
  });

  it('of a routine that calls itself once have two levels, and a bound', () => {
    const { report, routine } = studyCase('false-stack-one-level-recursion');
    expect([report.stackDepth, routine('putc').unbounded]).toEqual([2, null]);
  });
});

it('a store into one of two ports is not said to have lost its bounds', () => {
  const source = '\tldi x,dra / jrs 7,drb,out / ldi x,drb\nout\tldi a,5 / ld (x),a / jp $';
  const program = `\t.vers "st6210" / .org 880h\nreset${source} / .org 0ffeh / jp reset`;
  const { message } = checkProgram(new Analysis(buildClean(program))).find(({ code }) => code === 'not-analysed');
  expect(message).toContain('may go to any of 2 addresses');
});

it('a window that is wrong on one path is found, also if it was selected through A', () =>
  expect(studyCase('window-some-path').warnings).toEqual(['wrong-window@m1 ld a,segs.d']));

it('a call that never returns is warned of, however long the program', () =>
  expect(studyCase('jump-out-of-routine-unwarned').warnings).toEqual([
    expect.stringMatching(/^stack-depth@.*call beep/),
  ]));

it('a handler whose conversion is started once in a turn counts once', () => {
  const tenMilliseconds = (0.01 * 8e6) / 13;
  // A write to the EEPROM may take 10 ms, and CAh allows only 7.68 ms.
  const short = studyCase('adc-handler-overcounted');
  expect([short.watchdog.verdict, short.lineAt(short.watchdog.obstacle.line)]).toEqual([
    'unproved',
    'busy jrs 1,eectl,busy',
  ]);
  expect(short.watchdog.longestCycles).toBeLessThan(tenMilliseconds + 200);
  expect(studyCase('adc-handler-overcounted', /0cah/g, '0feh').watchdog.verdict).toBe('proved');
});

it('an interrupt that may be on is blamed on the write that may switch it on', () => {
  const { watchdog, lineAt } = studyCase('port-mode-copy');
  expect(watchdog.obstacle.reason).toMatch(/PC2 may be on/);
  expect(lineAt(watchdog.obstacle.line)).toMatch(/^ldi ddrc,4|^ld orc,a|clr drc/);
});

describe('@every', () => {
  const claimed = (rate) => studyCase('bound-pin-interrupt-rate', 'zc      inc t', `$& ; @every ${rate}`);

  it('is asked for at the handler, by a fix that makes up no figure', () => {
    const { watchdog, lineAt, analysis } = studyCase('bound-pin-interrupt-rate');
    expect(watchdog.obstacle).toMatchObject({
      reason: expect.stringMatching(/zc .* PA0/),
      advice: expect.stringContaining('@every'),
    });
    expect(lineAt(watchdog.obstacle.line)).toBe('zc inc t');
    expect(claimFixes(analysis).map(({ edit }) => [edit.span.line + 1, edit.text])).toEqual([
      [watchdog.obstacle.line, ' ; @every ?'],
    ]);
  });

  it('gives a proof, and is listed as an assumption', () => {
    const { watchdog, report, lineAt } = claimed('10ms');
    expect(watchdog.verdict).toBe('proved');
    const { line } = report.assumptions.find(({ text }) => text.includes('every 10 ms'));
    expect(lineAt(line)).toBe('zc inc t ; @every 10ms');
  });

  it('gives none where the handler would take all the time', () =>
    expect(claimed('10us').watchdog.verdict).toBe('unproved'));
});

describe('@loop', () => {
  const waiting = (claim) =>
    runAnalysis(completed(`\nreset reti\nmain ldi wdgr,0ffh\nkey jrs 0,drb,key${claim}\n\tjp main`));

  it('is asked for at the loop', () =>
    expect(claimFixes(waiting('').analysis).map(({ edit }) => [edit.span.line + 1, edit.text])).toEqual([
      [5, ' ; @loop ?'],
    ]));

  it.each([
    ['20ms', 'proved'],
    ['30ms', 'unproved'],
  ])('of %s under a watchdog of 24.6 ms is %s', (time, verdict) => {
    const { watchdog, report } = waiting(` ; @loop ${time}`);
    expect(watchdog.verdict).toBe(verdict);
    expect(report.assumptions).toContainEqual({ text: expect.stringContaining('@loop'), file: 'main.asm', line: 5 });
  });

  it('is welcome on each line that the report blames', () => {
    const text = completed('\nreset reti\nmain ldi wdgr,0ffh\n\tjp test\nback inc v\ntest jrs 0,drb,back\n\tjp main');
    const { line } = runAnalysis(text).watchdog.obstacle;
    const claimed = runAnalysis(text.replace(text.split('\n')[line - 1], '$& ; @loop 1..8'));
    expect([claimed.warnings, claimed.watchdog.verdict]).toEqual([[], 'proved']);
  });
});

describe('the assumptions', () => {
  const textsOf = ({ report }) => report.assumptions.map(({ text }) => text).join('\n');

  it('name an NMI that is taken to be tied high, where an edge would overflow the stack', () => {
    const found = studyCase('unsound-nmi-reti-stack');
    expect([found.report.stackDepth, textsOf(found)]).toEqual([6, expect.stringContaining('NMI pin is tied high')]);
    expect(formatReport(found.report, 8e6)).toMatch(/Assumes +The NMI pin is tied high/);
  });

  it("name the EEPROM's time only where a figure rests on it", () => {
    expect(textsOf(studyCase('adc-handler-overcounted'))).toMatch(/EEPROM.* 10 ms.*unconfirmed/);
    expect(textsOf(studyCase('bound-tick-flag'))).not.toContain('EEPROM');
  });
});
