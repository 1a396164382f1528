import { describe, expect, it } from 'vitest';
import { Board } from '../../../core/circuit/board';
import { endOf, parseStimulus } from '../../../core/circuit/stimulus';
import { explore, exploringText, LONG_SEQUENCES, onPanel, settingFor } from '../../support/exploring';
import { firmwareJson, firmwareText } from '../../support/firmware';

const inputsOf = ({ stimulus }) => JSON.parse(stimulus).filter((entry) => 'part' in entry || 'pin' in entry);
const circuitOf = (name) => firmwareText(`${name}.circuit.json`);

/** The kinds of notice that a finding's file brings on a plain board. */
function noticesOf({ stimulus }, { program, circuit, names, hertz }) {
  const parsed = parseStimulus(stimulus, 'finding.json', { names, circuit, hertz });
  const { machine } = new Board(program, circuit, parsed);
  const kinds = new Set();
  machine.observer = { noticed: ({ kind }) => kinds.add(kind) };
  machine.run({ time: endOf(parsed, hertz) });
  return kinds;
}

describe('the search', () => {
  it('finds the race at the 256th edge, and keeps no other edge', async () => {
    const { findings } = await explore(exploringText('torn-count.asm'), { seconds: 600, until: ['assertion'] });
    expect(findings).toMatchObject([{ code: 'assertion', at: { line: 16 } }]);
    expect(inputsOf(findings[0]).filter(({ level }) => level === 0)).toHaveLength(256);
    expect(findings[0].story).toBe(
      'To get there: pulse PB0 low 255 times, then drive PB0 low, at just the right moment.',
    );
  });

  it.each(firmwareJson('bugs.json').filter(({ by }) => by === 'explore'))(
    'finds $bug in $program from its circuit, with a file that replays',
    async ({ program, find, put, codes }) => {
      const source = firmwareText(program).replace(find, put);
      const circuit = circuitOf(program.replace('.asm', ''));
      const { findings, setting } = await explore(source, { circuit, seconds: 300, until: codes });
      const finding = findings.find(({ code }) => codes.includes(code));
      expect(noticesOf(finding, setting)).toContain(finding.code);
      // The program as it was does not fail on those inputs.
      expect(noticesOf(finding, settingFor(firmwareText(program), { circuit }))).not.toContain(finding.code);
    },
  );

  // The fewest inputs, from the top of each source.
  const STORIES = {
    'code-lock': 'press `4`, press `7`, press `1` twice, press `0`, press `8`, press `#`, then press `7` 4 times.',
    keywords: 'send `LOGIN 94\\rSPEED 173\\r`.',
    standby: /^To get there: wait 2[45]0 s, then press `coin`\.$/,
    'deep-call': /^To get there: press `3`, press `8`, then send `.+`, at just the right moment\.$/,
  };

  // No branch leads towards the fault of two-modes.asm, so finding it is luck. The benchmark counts how often.
  it.each(Object.entries(LONG_SEQUENCES).filter(([name]) => name !== 'two-modes'))(
    'finds the fault of %s',
    { timeout: 180_000 },
    async (name, code) => {
      const { findings } = await explore(exploringText(`${name}.asm`), {
        ...onPanel(),
        until: [code],
        isShrunk: name in STORIES,
      });
      expect(findings.map((finding) => finding.code)).toEqual([code]);
      expect(findings[0].story).toMatch(STORIES[name] ?? 'To get there');
    },
  );

  it('gets vending.asm to make a drink from its circuit alone', { timeout: 180_000 }, async () => {
    const labels = ['sell', 'make', 'do_dose'];
    const { reaches, coverage } = await explore(firmwareText('vending.asm'), {
      circuit: circuitOf('vending'),
      isEnough: (sofar) => labels.every(sofar.reaches) && sofar.coverage.reached > 0.75 * sofar.coverage.instructions,
    });
    expect(labels.filter((label) => !reaches(label))).toEqual([]);
    expect(coverage.reached / coverage.instructions).toBeGreaterThan(0.75);
  });

  it('gets monitor.asm to carry out each command', { timeout: 180_000 }, async () => {
    const labels = ['cr1', 'cw1', 'co1', 'c_adc', 'c_ver', 'rubout'];
    const { reaches } = await explore(firmwareText('monitor.asm'), {
      circuit: circuitOf('monitor'),
      isEnough: (sofar) => labels.every(sofar.reaches),
    });
    expect(labels.filter((label) => !reaches(label))).toEqual([]);
  });

  it.each(['monitor', 'vending', 'triac'])(
    'gives the same result for %s however the jobs are shared out',
    async (name) => {
      const options = { circuit: circuitOf(name), scenarios: [firmwareText(`${name}.stimulus.json`)], seconds: 100 };
      const [one, three, other] = await Promise.all(
        [{ count: 1 }, { count: 3 }, { seed: 2 }].map((more) =>
          explore(firmwareText(`${name}.asm`), { ...options, ...more }),
        ),
      );
      const outcome = ({ campaign }) => JSON.stringify([campaign.seconds, campaign.findings, [...campaign.runs]]);
      expect(outcome(three) === outcome(one)).toBe(true);
      expect(outcome(other) === outcome(one)).toBe(false);
      expect(one.campaign.seconds).toBeLessThanOrEqual(100);
      expect(one.campaign.seconds).toBeGreaterThan(99);
    },
  );
});
