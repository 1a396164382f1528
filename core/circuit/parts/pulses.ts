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
  build({ pin, frequency: first, duty }, socket) {
    // Periods count from `since`, so that rounding does not add up. Each starts with its rise.
    const state = { frequency: first, since: 0, edges: 0 };
    const output = socket.driver(pin, driveOfBit(first > 0));
    const period = (): number => socket.hertz / state.frequency;
    const rearm = socket.alarm(
      () =>
        state.frequency > 0
          ? state.since + (Math.floor(state.edges / 2) + (state.edges % 2 ? 1 : duty)) * period()
          : Infinity,
      () => socket.nets.set(output, driveOfBit(++state.edges % 2 === 0)),
    );
    return {
      state,
      view: () => ({ type: 'pulses', frequency: state.frequency }),
      act({ frequency = 0 }) {
        // The period under way goes on at the new rate, so a change makes no edge of its own.
        const goesOn = state.frequency > 0 && frequency > 0;
        const phase = goesOn ? (socket.now() - state.since) / period() - Math.floor(state.edges / 2) : 0;
        state.frequency = frequency;
        state.edges = goesOn ? state.edges % 2 : 0;
        state.since = socket.now() - (goesOn ? phase * period() : 0);
        if (!goesOn) socket.nets.set(output, driveOfBit(frequency > 0));
        rearm();
      },
    };
  },
});
