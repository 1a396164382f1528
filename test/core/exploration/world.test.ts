import { describe, expect, it } from 'vitest';
import { NMI_PIN, RESET_PIN } from '../../../core/devices/signals';
import { inputsOf } from '../../../core/exploration/steps';
import { explore, exploringText, onPanel } from '../../support/exploring';
import { firmwareText } from '../../support/firmware';
import { lines } from '../../support/programs';

const HERTZ = 8e6;

/** The inputs of each run that the search kept, as far back as its job knew them. */
async function keptRuns(source, options) {
  const runs = [];
  const seen = ({ trail }, { waypoints }) => {
    const all = [...trail.map((waypoint, index) => ({ ...waypoint, parent: index - 1 })), ...waypoints];
    const upTo = (index) =>
      index < 0
        ? []
        : [...upTo(all[index].parent), ...inputsOf(all[index].step, all[index].time - all[index].step.length)];
    const parents = new Set(waypoints.map(({ parent }) => parent));
    for (let index = trail.length; index < all.length; index++) if (!parents.has(index)) runs.push(upTo(index));
  };
  return { runs, ...(await explore(source, { seconds: 60, ...options, seen })) };
}

const shortestGap = (runs, pin) =>
  runs.reduce((least, inputs) => {
    const times = inputs.filter((input) => input.pin === pin).map(({ time }) => time);
    return Math.min(least, ...times.slice(1).map((time, index) => (time - times[index]) / HERTZ));
  }, Infinity);

/** Counts the edges of PB0. It fails if 3 of them come within about 8 ms. */
const edgeCounter = (claim) =>
  lines(`        .vers "st6210"
count   .def 84h / .org 880h
reset   clr count / ldi orb,1 / ldi ior,10h / reti
main    clr count / ldi x,0
slow    nop / nop / nop / nop / nop / nop / nop / dec x / jrnz slow / jp main
edge    inc count ; ${claim}
        reti ; @assert count < 3
        .org 0ff4h / jp edge / .org 0ffeh / jp reset
`);

describe('the inputs of the search', () => {
  it('press one key at a time, and leave wired pins, NMI, RESET and the power alone', async () => {
    const { runs } = await keptRuns(exploringText('code-lock.asm'), onPanel());
    const keyEvents = runs.map((inputs) =>
      inputs
        .filter(({ part }) => part === 'keys')
        .map(({ action }) => (action.press ? 'v' : '^'))
        .join(''),
    );
    expect(keyEvents.filter((events) => events.length >= 4).length).toBeGreaterThan(20);
    expect(keyEvents.filter((events) => !/^(v\^)*$/.test(events))).toEqual([]);
    const pins = new Set(runs.flat().map(({ pin }) => pin));
    expect(pins.size).toBeGreaterThan(1);
    // PA0 to PA2 have buttons, and PD1 to PD5 the keypad and the serial line.
    expect([0, 1, 2, 25, 26, 27, 28, 29, NMI_PIN, RESET_PIN].filter((pin) => pins.has(pin))).toEqual([]);
    expect(runs.flat().filter((input) => 'power' in input)).toEqual([]);
  });

  it('pull RESET and cut the power if a scenario does', async () => {
    const scenario = [
      { at: '50ms', pin: 'RESET', level: 0 },
      { at: '55ms', pin: 'RESET', level: 1 },
      { at: '200ms', power: false, for: '20ms' },
    ];
    const { runs } = await keptRuns(exploringText('two-modes.asm'), { ...onPanel(), scenarios: [scenario] });
    const timesOf = (test) =>
      new Set(
        runs
          .flat()
          .filter(test)
          .map(({ time }) => time),
      );
    expect(timesOf(({ pin }) => pin === RESET_PIN).size).toBeGreaterThan(2);
    expect(timesOf((input) => 'power' in input).size).toBeGreaterThan(2);
    expect(timesOf(({ pin }) => pin === NMI_PIN).size).toBe(0);
  });

  it('go up to twice the highest frequency that is named for a part', async () => {
    const options = { circuit: firmwareText('triac.circuit.json'), scenarios: [firmwareText('triac.stimulus.json')] };
    const { runs } = await keptRuns(firmwareText('triac.asm'), options);
    const highest = (id) =>
      Math.max(...new Set(runs.flat().flatMap(({ part, action }) => (part === id ? action.frequency : []))));
    expect([highest('mains'), highest('tacho')]).toEqual([100, 4000]);
  });

  it('keep 1 ms between the edges of a free pin', async () => {
    const { runs, findings } = await keptRuns(edgeCounter(''), {});
    expect(shortestGap(runs, 8)).toBeGreaterThanOrEqual(1e-3);
    expect(findings).toMatchObject([{ code: 'assertion', message: expect.stringContaining('count < 3') }]);
  });

  it.each([
    ['a free pin', undefined],
    ['a button', [{ id: 'key', type: 'button', pin: 'PB0' }]],
    ['pulses', [{ id: 'tacho', type: 'pulses', pin: 'PB0', frequency: 150 }]],
  ])('keep to @every with %s', async (_, parts) => {
    const circuit = parts && { parts };
    const { findings, reaches } = await explore(edgeCounter('@every 6ms'), { circuit, seconds: 60 });
    expect(reaches('edge')).toBe(true);
    expect(findings).toEqual([]);
    expect((await explore(edgeCounter(''), { circuit, seconds: 60, until: ['assertion'] })).findings).toHaveLength(1);
  });

  it('report an @every that the circuit breaks by itself', async () => {
    const circuit = { parts: [{ id: 'tacho', type: 'pulses', pin: 'PB0', frequency: 180 }] };
    const { findings } = await explore(edgeCounter('@every 6ms'), { circuit, seconds: 20 });
    expect(findings[0]).toMatchObject({
      message: expect.stringContaining('@every allows'),
      story: 'It needs no input.',
    });
  });
});
