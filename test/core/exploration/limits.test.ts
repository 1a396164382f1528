import { availableParallelism } from 'node:os';
import { describe, expect, it } from 'vitest';
import { usualThreads } from '../../../cli/explore/threads';
import { sizeOfData } from '../../../core/emulator/plain-data';
import { Campaign } from '../../../core/exploration/campaign';
import { Searcher } from '../../../core/exploration/searcher';
import { shrink } from '../../../core/exploration/shrink';
import { smallerSteps } from '../../../core/exploration/smaller-steps';
import { explore, settingFor } from '../../support/exploring';
import { lines } from '../../support/programs';

/** Sleeps, and counts the edges of PB0 in two bytes. An NMI reads a byte that was never written. */
const COUNTER = lines(`        .vers "st6210"
low     .def 84h
high    .def 85h / .org 880h
reset   clr low / clr high / ldi orb,1 / ldi ior,10h / reti
main    stop / jp main
edge    inc low / jrnz done
carry   inc high
done    reti
alarm   ld a,86h / reti
        .org 0ff4h / jp edge / .org 0ffch / jp alarm / jp reset
`);
const CRASH = lines(`        .vers "st6210" / .org 880h
reset   call reset / .org 0ffeh / jp reset
`);
const pulsesOf = (pin, count, start = 10) =>
  Array.from({ length: 2 * count }, (_, edge) => ({ at: `${start + 5 * edge}ms`, pin, level: edge % 2 }));

describe('the limits of a search', () => {
  it('leave time to find a crash in 1 ms', async () => {
    const { findings, campaign } = await explore(CRASH, { seconds: 1e-3 });
    expect(findings).toMatchObject([{ code: 'stack-overflow', story: 'It needs no input.' }]);
    expect(campaign.seconds).toBeLessThanOrEqual(1e-3);
  });

  it("keep a scenario's input that a longer wait than the whole search follows", async () => {
    const scenario = [...pulsesOf('NMI', 1), { at: '10h', expect: 'low == 0' }];
    const { findings } = await explore(COUNTER, { scenarios: [scenario], seconds: 0.05 });
    expect(findings).toMatchObject([{ code: 'unwritten-read' }]);
  });

  it('keep a few megabytes of states from a job, and always the end of a long scenario', async () => {
    const results = [];
    const circuit = { parts: [{ id: 'memory', type: 'i2c-eeprom', scl: 'PA0', sda: 'PA1', size: 65536 }] };
    const seen = ({ strategy }, result) => strategy.kind === 'play' && results.push(result);
    await explore(COUNTER, { circuit, scenarios: [pulsesOf('PB0', 500)], seconds: 6, seen });
    const { waypoints } = results[0];
    expect(waypoints).toHaveLength(1001);
    expect(waypoints.at(-1).state).toBeDefined();
    expect(sizeOfData(waypoints.map(({ state }) => state))).toBeLessThan(5e6);
  });

  it('give a huge scenario one thread, since each would hold all of it', () => {
    expect(usualThreads(200_000)).toBe(1);
    expect(usualThreads(0)).toBe(Math.min(availableParallelism(), 8));
  });

  it('let a counter be driven faster than by hand, to its 2,048th pulse in a minute', async () => {
    const source = COUNTER.replace('inc high', 'inc high ; @assert high < 8');
    const { findings } = await explore(source, { seconds: 60, until: ['assertion'] });
    expect(findings).toMatchObject([{ story: 'To get there: pulse PB0 low 2047 times, then drive PB0 low.' }]);
  });

  it('keep a finding that has been replayed, but has not had its turn when the search is cancelled', async () => {
    const setting = settingFor(COUNTER, { scenarios: [pulsesOf('NMI', 1)] });
    const searcher = new Searcher(setting);
    let searches = 0;
    const runner = {
      search: async (job, log) => (searches++ === 0 ? searcher.search(job, log) : undefined),
      confirm: async (job) => searcher.confirm(job),
    };
    const campaign = new Campaign(setting, runner, { seconds: 60, seed: 1 });
    expect(await campaign.run()).toBe(false);
    expect(campaign.findings).toHaveLength(1);
  });
});

describe('shrinking', () => {
  it('keeps the wait before a pull of NMI, which at time 0 would be no edge', async () => {
    const scenario = [...pulsesOf('PB0', 5), ...pulsesOf('NMI', 1, 100)];
    const { findings } = await explore(COUNTER, { scenarios: [scenario], seconds: 1 });
    expect(findings).toMatchObject([{ story: 'To get there: drive NMI low.' }]);
  });

  it('never changes how long a pull of NMI lasts', () => {
    const { world } = settingFor(COUNTER, { scenarios: [pulsesOf('NMI', 1)] });
    const [pull] = world.controls.find(({ kind }) => kind === 'borrowed').gestures;
    const gestures = [{ ...pull, offset: 0, burst: { count: 300, period: 2 * pull.hold } }];
    const smaller = smallerSteps({ gestures, length: world.leastLength(gestures) }, world);
    expect(new Set(smaller.map((step) => step.gestures[0].hold))).toEqual(new Set([pull.hold]));
  });

  it('ends soon when its time is up, however long the path is', () => {
    const step = { gestures: [{ offset: 0, action: { pin: 8, volts: 0 }, hold: 8000 }], length: 16000 };
    const run = { path: { presets: [], steps: Array(30_000).fill(step) }, time: 30_000 * step.length };
    expect(shrink(run, settingFor(COUNTER).world, { hasTime: () => false, run: () => undefined })).toBe(run);
  });
});
