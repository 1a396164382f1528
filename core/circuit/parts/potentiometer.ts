import { SUPPLY_VOLTS } from '../../devices/signals';
import { optional, readVolts, value, wire } from '../fields';
import { Drive } from '../nets';
import { partType } from '../part';

export const potentiometer = partType({
  type: 'potentiometer',
  about: 'A knob, or a sensor that gives a voltage',
  usualId: 'knob',
  fields: {
    pin: wire('the wiper', true),
    volts: optional(value('the voltage at power-on', readVolts), SUPPLY_VOLTS / 2),
  },
  actions: () => ({ volts: readVolts }),
  build({ pin, volts: first }, socket) {
    const state = { volts: first };
    const wiper = socket.driver(pin);
    const turn = (volts: number): void => {
      socket.nets.set(wiper, volts >= SUPPLY_VOLTS / 2 ? Drive.PullUp : Drive.PullDown);
      socket.setVolts(pin, (state.volts = volts));
    };
    turn(first);
    return {
      state,
      view: () => ({ type: 'potentiometer', volts: state.volts }),
      act: ({ volts = state.volts }) => turn(volts),
    };
  },
});
