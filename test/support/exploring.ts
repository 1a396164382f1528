import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Analysis } from '../../core/analysis';
import { assemble } from '../../core/assembler/assemble';
import { parseCircuit } from '../../core/circuit/circuit';
import { parseStimulus } from '../../core/circuit/stimulus';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import { Campaign } from '../../core/exploration/campaign';
import { factsOf } from '../../core/exploration/program-facts';
import { Searcher } from '../../core/exploration/searcher';
import { settingOf } from '../../core/exploration/setting';
import { AssertionChecker } from '../../core/testing/assertions';
import { bankedScope } from '../../core/testing/variable-banks';

const textOf = (json) => (typeof json === 'string' ? json : JSON.stringify(json));

function assembled(files) {
  const read = (file) => ({ path: file, text: files[file], encoding: 'utf8', byteOrderMark: false });
  const assembly = assemble('main.asm', { read, find: (name) => name, directoryOf: () => '' });
  if (hasErrors(assembly.diagnostics)) throw new Error(assembly.diagnostics.map(({ message }) => message).join('\n'));
  return assembly;
}

/** `circuit` and each of `scenarios` is JSON, or its text. */
export function settingFor(source, { circuit: parts, scenarios = [], hertz = 8e6, watchdog, files } = {}) {
  const analysis = new Analysis(assembled({ ...files, 'main.asm': source }), { clock: hertz, watchdog });
  const { program } = analysis;
  const names = bankedScope(analysis);
  const circuit = parts ? parseCircuit(textOf(parts), 'circuit.json', program.device) : [];
  return {
    analysis,
    ...settingOf({
      ...{ program, circuit, names, hertz, watchdog },
      facts: factsOf(analysis),
      scenarios: scenarios.map((json) => parseStimulus(textOf(json), 'scenario.json', { names, circuit, hertz })),
      newChecker: () => new AssertionChecker(analysis, names),
    }),
  };
}

/** Runs each job at once, on searchers that take turns. `seen` hears of each search, and `isOver` cancels. */
function localRunner(setting, { count = 1, seen, isOver, isShrunk = true } = {}) {
  const searchers = Array.from({ length: count }, () => new Searcher(setting));
  const passed = (data) => (count > 1 ? structuredClone(data) : data);
  let turn = 0;
  const run = (job, work) =>
    Promise.resolve(isOver?.() ? undefined : passed(work(searchers[turn++ % count], passed(job))));
  return {
    search: (given, log) =>
      run(given, (searcher, job) => {
        const result = searcher.search(job, log.slice(searcher.learned, job.epoch));
        seen?.(job, result);
        return result;
      }),
    confirm: (given) => run(given, (searcher, job) => searcher.confirm(isShrunk ? job : { ...job, allowance: 0 })),
  };
}

/** It ends at the first finding that has one of the codes in `until`, or once `isEnough` holds of its result. */
export async function explore(
  source,
  { seconds = 3600, seed = 1, until = [], isEnough, count, seen, isShrunk, ...options } = {},
) {
  const setting = settingFor(source, options);
  const isOver = () => campaign.findings.some(({ code }) => until.includes(code)) || isEnough?.(result());
  const campaign = new Campaign(setting, localRunner(setting, { count, seen, isOver, isShrunk }), { seconds, seed });
  const { symbols } = setting.analysis.assembly;
  const reaches = (label) => campaign.runs[symbols.find(({ name }) => name === label).address] > 0;
  const result = () => ({ campaign, setting, reaches, findings: campaign.findings, coverage: campaign.coverage });
  await campaign.run();
  return result();
}

export const exploringText = (name) => readFileSync(path.join(process.cwd(), 'test/fixtures/exploring', name), 'utf8');

/** The options for a program that includes kernel.inc. */
export const onPanel = () => ({
  circuit: exploringText('panel.circuit.json'),
  files: { 'kernel.inc': exploringText('kernel.inc') },
});

/** The programs that have one fault behind a long sequence, each with the code of its warning. */
export const LONG_SEQUENCES = {
  ...{ 'code-lock': 'assertion', 'long-hold': 'assertion', keywords: 'read-only', packets: 'assertion' },
  ...{ standby: 'stack-underflow', sales: 'assertion', 'deep-call': 'stack-overflow', 'two-modes': 'assertion' },
};
