import type { FileCoverage } from './coverage';

export interface ReportedPlace {
  readonly message: string;
  readonly file: string;
  /** Counts from 1. */
  readonly line: number;
  readonly column: number;
  /** Both texts, if a part showed something other than what a scenario expects. */
  readonly expected?: string;
  readonly actual?: string;
}

export interface ReportedTest {
  readonly name: string;
  readonly passed: boolean;
  readonly cycles: number;
  /** In emulated time. */
  readonly seconds: number;
  readonly assertions: number;
  readonly failure: ReportedPlace | null;
  readonly notes: readonly ReportedPlace[];
}

export interface ReportedSuite {
  readonly file: string;
  /** The errors that kept the suite's tests from running. */
  readonly errors: readonly ReportedPlace[];
  readonly tests: readonly ReportedTest[];
}

/** The JSON of `st6 test`. */
export interface TestReport {
  readonly suites: readonly ReportedSuite[];
  readonly coverage: readonly FileCoverage[];
}

export function placeText({ file, line, column, message }: ReportedPlace): string {
  return `${file}:${line}:${column}: ${message}`;
}

/** XML 1.0 cannot hold most control characters, not even as references. */
function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"'\t\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`)
    .join('');
}

function junitSuite({ file, errors, tests }: ReportedSuite): string[] {
  const testCase = (name: string, seconds: number, inner: readonly string[]): string[] => [
    `    <testcase${attributes({ name, classname: file, time: seconds.toFixed(6) })}>`,
    ...inner.map((line) => `      ${line}`),
    '    </testcase>',
  ];
  const problem = (tag: string, places: readonly ReportedPlace[]): string =>
    `<${tag}${attributes({ message: places[0].message, type: tag })}>${escapeXml(places.map(placeText).join('\n'))}</${tag}>`;
  const broken = Math.min(1, errors.length);
  const time = tests.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(6);
  return [
    `  <testsuite${attributes({ name: file, tests: tests.length + broken, failures: tests.filter(({ passed }) => !passed).length, errors: broken, time })}>`,
    ...(broken ? testCase('build', 0, [problem('error', errors)]) : []),
    ...tests.flatMap(({ name, seconds, failure, cycles, notes }) =>
      testCase(name, seconds, [
        ...(failure ? [problem('failure', [failure])] : []),
        `<system-out>${escapeXml([`${cycles} cycles`, ...notes.map(placeText)].join('\n'))}</system-out>`,
      ]),
    ),
    '  </testsuite>',
  ];
}

export function formatJunit({ suites }: TestReport): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<testsuites>',
    ...suites.flatMap(junitSuite),
    '</testsuites>',
    '',
  ].join('\n');
}

export function formatLcov({ coverage }: Pick<TestReport, 'coverage'>): string {
  const records = coverage.flatMap(({ file, lines }) => {
    // A dash says that the branch instruction itself never ran.
    const branches = lines.flatMap(({ line, count, branch }) =>
      branch ? [branch.taken, branch.notTaken].map((times, index) => ({ line, index, times, ran: count > 0 })) : [],
    );
    return [
      'TN:',
      `SF:${file}`,
      ...branches.map(({ line, index, times, ran }) => `BRDA:${line},0,${index},${ran ? times : '-'}`),
      `BRF:${branches.length}`,
      `BRH:${branches.filter(({ times }) => times > 0).length}`,
      ...lines.map(({ line, count }) => `DA:${line},${count}`),
      `LF:${lines.length}`,
      `LH:${lines.filter(({ count }) => count > 0).length}`,
      'end_of_record',
    ];
  });
  return records.map((record) => `${record}\n`).join('');
}
