import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Board } from '../../../core/circuit/board';
import { endOf, parseStimulus } from '../../../core/circuit/stimulus';
import { kindOf, levelOf } from '../../../core/exploration/features';
import { explore, exploringText, onPanel } from '../../support/exploring';
import { annotatedFirmware, firmwareText } from '../../support/firmware';
import { build, errors } from '../../support/programs';
import { brokenClaims } from '../../support/witness';

/** The witness looks at every instruction, so it follows only this much of a finding. */
const WITNESSED_CYCLES = 400_000;

/** Explores a program, and gives what it found against what the analysis claims. `claimsOf` may forge those. */
async function contradictions(source, options, claimsOf = ({ findings }) => findings) {
  let deepest = 0;
  const seen = (_, { waypoints }) => {
    for (const feature of waypoints.flatMap(({ features }) => features))
      if (kindOf(feature) === 'depth') deepest = Math.max(deepest, levelOf(feature) - 1);
  };
  const { findings, setting } = await explore(source, { ...options, seen });
  const { analysis, program, circuit, names, hertz } = setting;
  const claims = claimsOf(analysis);
  const { watchdog, stack } = claims;
  const has = (wanted) => findings.some(({ code }) => code === wanted);
  // Past a broken `@loop` or `@every`, or code that it could not follow, the analysis claims nothing.
  const isClaimed = !has('assertion') && claims.gaps.length === 0;
  const faults = [
    has('watchdog-reset') && ['proved', 'unused'].includes(watchdog.verdict) && 'the watchdog resets the chip',
    has('stack-overflow') && stack.depth <= program.device.core.stackLevels && 'the stack overflows',
    deepest > stack.depth && `the stack gets ${deepest} deep`,
  ].filter((fault) => fault && isClaimed);
  for (const { stimulus } of claims === analysis.findings ? findings : []) {
    const parsed = parseStimulus(stimulus, 'finding.json', { names, circuit, hertz });
    const { machine } = new Board(program, circuit, { ...parsed, watchdog: options.watchdog });
    faults.push(...brokenClaims(analysis, machine, Math.min(endOf(parsed, hertz) / 13, WITNESSED_CYCLES)));
  }
  return { faults, isClaimed, verdict: watchdog.verdict, codes: findings.map(({ code }) => code) };
}

const optionsFor = (name) => ({ circuit: firmwareText(`${name}.circuit.json`), watchdog: 'hardware' });

describe('exploring holds the analysis to its claims', () => {
  it.each(['triac', 'nicd', 'monitor', 'vending'])('in %s', async (name) => {
    const scenarios = [firmwareText(`${name}.stimulus.json`)];
    const { faults, isClaimed } = await contradictions(annotatedFirmware(name), {
      ...optionsFor(name),
      scenarios,
      seconds: 200,
    });
    expect({ faults, isClaimed }).toEqual({ faults: [], isClaimed: true });
  });

  it('with an instruction dropped, doubled or made a call', { timeout: 180_000 }, async () => {
    const outcomes = [];
    const edits = [() => '', (code) => `${code}\n${code}`, (code) => code.replace(/\bjp\b/, 'call')];
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('triac', 'nicd', 'monitor'),
        fc.nat(),
        fc.constantFrom(...edits),
        fc.boolean(),
        async (name, place, edit, isAimed) => {
          const lines = annotatedFirmware(name).split('\n');
          const pattern = isAimed ? /^\S*\s+(ldi wdr|jp|ret|dec)\b/ : /^\S*\s+[a-z]{2,4}\b/;
          const candidates = lines.flatMap((line, index) => (pattern.test(line) && !line.startsWith(';') ? index : []));
          const index = candidates[place % candidates.length];
          const source = lines.with(index, lines[index].replace(/\s+[^;]*/, edit)).join('\n');
          fc.pre(source !== lines.join('\n') && errors(build('', { files: { 'main.asm': source } })).length === 0);
          const outcome = await contradictions(source, { ...optionsFor(name), seconds: 12 });
          outcomes.push(outcome);
          expect(outcome.faults).toEqual([]);
        },
      ),
      { numRuns: 30, endOnFailure: true },
    );
    expect(outcomes.filter(({ isClaimed, verdict }) => isClaimed && verdict === 'proved').length).toBeGreaterThan(8);
    expect(outcomes.filter(({ codes }) => codes.length > 0).length).toBeGreaterThan(2);
  });

  it('and would catch a false proof', async () => {
    const forged = ({ findings }) => ({
      gaps: [],
      stack: { ...findings.stack, depth: 6 },
      watchdog: { verdict: 'proved' },
    });
    const overflow = await contradictions(
      exploringText('deep-call.asm'),
      { ...onPanel(), until: ['stack-overflow'] },
      forged,
    );
    expect(overflow.faults).toEqual(['the stack overflows']);
    const unfed = firmwareText('monitor.asm')
      .replace('pc1     ldi wdr,0feh', 'pc1     nop')
      .replace('main    ldi wdr,0feh', 'main    nop');
    const reset = await contradictions(unfed, { ...optionsFor('monitor'), seconds: 5 }, forged);
    expect(reset.faults).toEqual(['the watchdog resets the chip']);
  });
});
