import { InputError } from '../../text/input-error';
import { optional, readFrequency, value, wire } from '../fields';
import { Drive, driveOfBit } from '../nets';
import { partType } from '../part';

/** A firing point is a position in the half cycle, from 0 to 1. At 1, the end, nothing is conducted. */
const NOT_FIRED = 1;

/** The share of a half sine's energy that a resistive load takes between two of its points. */
function energyBetween(from: number, to: number): number {
  const upTo = (point: number): number => point - Math.sin(2 * Math.PI * point) / (2 * Math.PI);
  return to > from ? upTo(to) - upTo(from) : 0;
}

function readMains(given: unknown): number {
  const hertz = readFrequency(given);
  if (hertz > 0) return hertz;
  throw new InputError('"frequency" of the mains must be above 0, such as "50Hz" or "60Hz".');
}

export const triac = partType({
  type: 'triac',
  about: 'A triac on the mains, with a zero-cross detector',
  usualId: 'triac',
  outputs: ['On'],
  fields: {
    gate: wire('the gate; write !PA0 for one that a low pin fires'),
    zeroCross: optional(wire('the pin that is high in the positive half of the mains'), undefined),
    frequency: optional(value('the frequency of the mains', readMains, ['50Hz', '60Hz']), 50),
  },
  build({ gate, zeroCross, frequency }, context) {
    const { nets, hertz, now } = context;
    const halfCycle = hertz / frequency / 2;
    // `fired` has the firing points of this half cycle and of the two before it.
    const state = { halves: 0, fired: [NOT_FIRED, NOT_FIRED, NOT_FIRED] };
    const detector = zeroCross && context.driver(zeroCross, Drive.High);
    const output = context.driver(context.outputs[0], Drive.Low);
    const point = (): number => Math.min(1, Math.max(0, now() / halfCycle - state.halves));
    const followGate = (): void => {
      if (nets.power(gate) === 1) state.fired[0] = Math.min(state.fired[0], point());
      nets.set(output, driveOfBit(state.fired[0] < NOT_FIRED));
    };
    context.alarm(
      () => (state.halves + 1) * halfCycle,
      () => {
        state.halves++;
        state.fired.copyWithin(1, 0).fill(NOT_FIRED, 0, 1);
        if (detector) nets.set(detector, driveOfBit(state.halves % 2 === 0));
        followGate();
      },
    );
    nets.listen([gate], followGate);
    const power = (): number => {
      const [latest, whole, oldest] = state.fired;
      const energy =
        energyBetween(latest, point()) + energyBetween(whole, 1) + energyBetween(Math.max(oldest, point()), 1);
      return Number((energy / 2).toFixed(4));
    };
    return {
      state,
      view() {
        const [, second, first] = state.fired;
        return { type: 'triac', power: power(), fired: state.halves % 2 === 0 ? [first, second] : [second, first] };
      },
      report: () => ({ power: power() }),
    };
  },
});
