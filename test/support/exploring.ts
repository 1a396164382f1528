import { Analysis } from '../../core/analysis';
import { parseCircuit } from '../../core/circuit/circuit';
import { parseStimulus } from '../../core/circuit/stimulus';
import { Campaign } from '../../core/exploration/campaign';
import { localRunner } from '../../core/exploration/local-runner';
import { factsOf } from '../../core/exploration/program-facts';
import { settingOf } from '../../core/exploration/setting';
import { AssertionChecker } from '../../core/testing/assertions';
import { bankedScope } from '../../core/testing/variable-banks';
import { buildClean } from './programs';

const textOf = (json) => (typeof json === 'string' ? json : JSON.stringify(json));

/** `circuit` and each of `scenarios` is JSON, or its text. */
export function settingFor(source, { circuit: parts, scenarios = [], hertz = 8e6, watchdog, files } = {}) {
  const analysis = new Analysis(buildClean(source, { files }), { clock: hertz, watchdog });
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

export async function explore(source, { seconds = 3600, seed = 1, ...options } = {}) {
  const setting = settingFor(source, options);
  const campaign = new Campaign(setting, localRunner(setting), { seconds, seed });
  await campaign.run();
  const reaches = (label) =>
    campaign.runs[setting.analysis.assembly.symbols.find(({ name }) => name === label).address] > 0;
  return { campaign, setting, reaches, findings: campaign.findings, coverage: campaign.coverage };
}
