import type { Ends } from '../../emulator/inputs';
import { THRESHOLD_VOLTS } from '../../emulator/ramp';
import { InputError } from '../../text/input-error';
import { optional, readFrequency, readVolts, spanReader, value, wire } from '../fields';
import { driveOfBit, resistorTo } from '../nets';
import { partType } from '../part';
import { integralAfter, timeToIntegral, timeToValue, valueAfter } from './lag-curve';

function endsReader(key: string, example: string, read: (given: unknown) => number): (given: unknown) => Ends {
  return (given) => {
    if (Array.isArray(given) && given.length === 2) return [read(given[0]), read(given[1])];
    throw new InputError(`"${key}" of a lag is its two ends, [low, high], such as ${example}.`);
  };
}

const readVoltEnds = endsReader('volts', '[0, 5]', readVolts);
const readFrequencyEnds = endsReader('frequency', '[0, "2kHz"]', readFrequency);

export const lag = partType({
  type: 'lag',
  about: 'A heater and its sensor, a battery, an RC filter, or a motor and its tacho',
  usualId: 'lag',
  fields: {
    input: wire('the wire that drives it towards its high end'),
    pin: wire('the pin that gets its voltage or its pulses', true),
    time: value('its time constant', spanReader('time'), ['1s', '10ms', '100ms', '10s', '1min']),
    volts: optional(
      value('the ends of its voltage, or none for a frequency', readVoltEnds, [[0, 5], [1, 4], [4, 1], undefined]),
      undefined,
    ),
    frequency: {
      ...optional(
        value('the ends of its frequency', readFrequencyEnds, [
          [0, '1kHz'],
          [0, '100Hz'],
          [0, '10kHz'],
        ]),
        undefined,
      ),
      isAsked: ({ volts }) => volts === undefined,
    },
  },
  check: ({ volts, frequency }) =>
    (volts === undefined) === (frequency === undefined)
      ? {
          key: 'frequency',
          problem: 'a lag needs either "volts" or "frequency", each as [low, high], such as "volts": [0, 5].',
        }
      : undefined,
  actions: ({ volts }) => (volts ? { volts: readVoltEnds } : { frequency: readFrequencyEnds }),
  handling: ({ volts, frequency }) =>
    frequency
      ? { kind: 'frequency', usual: Math.max(...frequency), low: frequency[0] }
      : { kind: 'volts', low: volts?.[0] },
  build({ input, pin, time, volts, frequency }, context) {
    const { nets, hertz, now } = context;
    const [low, high] = volts ?? frequency ?? [0, 0];
    // The curve starts at the time `since`. For a frequency, `phase` is the number of periods from the last edge to
    // that time.
    const curve = { start: low, target: low, timeConstant: time };
    const isHigh = volts !== undefined && low >= THRESHOLD_VOLTS;
    const state = { curve, low, high, isDriven: false, since: 0, phase: 0, isHigh, edgeAt: Infinity };
    const driveOf = volts ? resistorTo : driveOfBit;
    const output = context.driver(pin, driveOf(isHigh));
    const elapsed = (): number => (now() - state.since) / hertz;
    const present = (): number => valueAfter(curve, elapsed());

    const timeToEdge = (): number => {
      if (!volts) return timeToIntegral(curve, 0.5 - state.phase);
      if (curve.start >= THRESHOLD_VOLTS !== state.isHigh && curve.target >= THRESHOLD_VOLTS !== state.isHigh) return 0;
      return curve.target >= THRESHOLD_VOLTS === state.isHigh ? Infinity : timeToValue(curve, THRESHOLD_VOLTS);
    };
    const planEdge = (): void => void (state.edgeAt = state.since + timeToEdge() * hertz);
    const rearm = context.alarm(
      () => state.edgeAt,
      () => {
        state.isHigh = !state.isHigh;
        state.phase -= 0.5;
        nets.set(output, driveOf(state.isHigh));
        planEdge();
      },
    );
    const changeCourse = (): void => {
      state.phase += integralAfter(curve, elapsed());
      Object.assign(curve, { start: present(), target: state.isDriven ? state.high : state.low });
      state.since = now();
      planEdge();
      rearm();
    };
    planEdge();
    nets.listen([input], () => {
      const isDriven = nets.power(input) === 1;
      if (isDriven === state.isDriven) return;
      state.isDriven = isDriven;
      changeCourse();
    });
    if (volts) context.supplyVolts(pin, { volts: present, isMoving: () => true });
    const unit = volts ? 'V' : 'Hz';
    return {
      state,
      gauge: { unit, read: present, turnsWith: input },
      view: () => ({ type: 'lag', value: present(), unit, low: state.low, high: state.high, isDriven: state.isDriven }),
      report: () => ({ value: Number(present().toFixed(4)), unit }),
      act(action) {
        const ends = action.volts ?? action.frequency;
        if (typeof ends !== 'object') return;
        [state.low, state.high] = ends;
        changeCourse();
      },
    };
  },
});
