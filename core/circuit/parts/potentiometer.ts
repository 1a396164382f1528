import { SUPPLY_VOLTS } from '../../devices/signals';
import { rampValue, steadyAt, THRESHOLD_VOLTS, thresholdTime } from '../../emulator/ramp';
import { optional, readVolts, value, voltsReader, wire } from '../fields';
import { resistorTo } from '../nets';
import { partType } from '../part';

/** Noise from -1 to 1. It is a hash of the time, so that neither an extra read nor a replay changes it. */
function noiseAt(time: number, seed: number): number {
  // The finaliser of MurmurHash3.
  let hash = (time % 2 ** 32) ^ Math.imul(Math.floor(time / 2 ** 32) + seed + 1, 0x9e3779b9);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) / 2 ** 31;
}

export const potentiometer = partType({
  type: 'potentiometer',
  about: 'A knob, or a sensor that gives a voltage',
  usualId: 'knob',
  fields: {
    pin: wire('the wiper', true),
    volts: optional(value('the voltage at power-on', readVolts), SUPPLY_VOLTS / 2),
    noise: optional(value('the noise, in volts either way', voltsReader('noise'), [undefined, 0.02, 0.05, 0.2]), 0),
  },
  actions: () => ({ volts: readVolts }),
  handling: () => ({ kind: 'volts' }),
  ramps: true,
  build({ pin, volts: first, noise }, context) {
    const { nets, now } = context;
    // `crossing` is when the ramp changes the pin's level, and Infinity once it has.
    const state = { ...steadyAt(first), crossing: Infinity };
    const wiper = context.driver(pin, resistorTo(first >= THRESHOLD_VOLTS));
    const setting = (): number => rampValue(state, now());
    const rearm = context.alarm(
      () => state.crossing,
      () => {
        state.crossing = Infinity;
        nets.set(wiper, resistorTo(state.to >= THRESHOLD_VOLTS));
      },
    );
    context.supplyVolts(pin, {
      volts: () => Math.max(0, Math.min(SUPPLY_VOLTS, setting() + noise * noiseAt(now(), pin.net))),
      isMoving: () => noise > 0 || now() < state.end,
    });
    return {
      state,
      view: () => ({ type: 'potentiometer', volts: setting() }),
      act({ volts }, over) {
        if (typeof volts !== 'number') return;
        Object.assign(state, { from: over > 0 ? setting() : volts, to: volts, start: now(), end: now() + over });
        state.crossing = thresholdTime(state);
        nets.set(wiper, resistorTo(state.from >= THRESHOLD_VOLTS));
        context.releasePin(pin);
        rearm();
      },
    };
  },
});
