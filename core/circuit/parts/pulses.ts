import { rampValue, steadyAt } from '../../emulator/ramp';
import { InputError } from '../../text/input-error';
import { optional, readFrequency, value, wire } from '../fields';
import { driveOfBit } from '../nets';
import { partType } from '../part';

function readDuty(given: unknown): number {
  if (typeof given === 'number' && given > 0 && given < 1) return given;
  throw new InputError('"duty" is the share of a period that is high: above 0 and below 1, such as 0.25.');
}

export const pulses = partType({
  type: 'pulses',
  about: 'A square wave, such as the mains or a tachometer gives',
  usualId: 'pulses',
  fields: {
    pin: wire('the pin that it drives'),
    frequency: value('the frequency; 0 holds the wire low', readFrequency, ['50Hz', '60Hz', '100Hz', '1kHz', '1Hz']),
    duty: optional(value('the share of a period that is high', readDuty), 0.5),
  },
  actions: () => ({ frequency: readFrequency }),
  handling: ({ frequency }) => ({ kind: 'frequency', usual: frequency }),
  ramps: true,
  build({ pin, frequency: first, duty }, context) {
    const { nets, hertz, now } = context;
    // `phase` counts the periods up to the start of the ramp. Edges are calculated from it, so rounding errors do not
    // add up. Each period starts with a rising edge.
    const ramp = steadyAt(first);
    const state = { ramp, phase: 0, edges: 0 };
    const output = context.driver(pin, driveOfBit(first > 0));
    const phaseAt = (time: number): number =>
      state.phase + ((ramp.from + rampValue(ramp, time)) / 2) * ((time - ramp.start) / hertz);
    const nextEdge = (): number => {
      const { from, to, start, end } = ramp;
      const periods = Math.floor(state.edges / 2) + (state.edges % 2 ? 1 : duty) - state.phase;
      if (end === start) return to > 0 ? start + periods * (hertz / to) : Infinity;
      const squared = from ** 2 + (2 * periods * hertz * (to - from)) / (end - start);
      return squared < 0 ? Infinity : start + (2 * periods * hertz) / (from + Math.sqrt(squared));
    };
    const rampEnd = (): number => (ramp.end > ramp.start ? ramp.end : Infinity);
    /** The period under way goes on at the new rate, so a change makes no edge of its own. */
    const change = (time: number, to: number, over: number): void => {
      const from = rampValue(ramp, time);
      const runs = to > 0 || (over > 0 && from > 0);
      const goesOn = runs && (from > 0 || ramp.to > 0);
      state.phase = goesOn ? phaseAt(time) - Math.floor(state.edges / 2) : 0;
      state.edges = goesOn ? state.edges % 2 : 0;
      Object.assign(ramp, { from: over > 0 ? from : to, to, start: time, end: time + over });
      if (!goesOn) nets.set(output, driveOfBit(runs));
    };
    const rearm = context.alarm(
      () => Math.min(nextEdge(), rampEnd()),
      () =>
        nextEdge() < rampEnd() ? nets.set(output, driveOfBit(++state.edges % 2 === 0)) : change(ramp.end, ramp.to, 0),
    );
    return {
      state,
      view: () => ({ type: 'pulses', frequency: rampValue(ramp, now()) }),
      act({ frequency }, over) {
        if (typeof frequency !== 'number') return;
        change(now(), frequency, over);
        rearm();
      },
    };
  },
});
