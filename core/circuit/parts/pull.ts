import { choice, optional, wire } from '../fields';
import { resistorTo } from '../nets';
import { partType } from '../part';

export const pull = partType({
  type: 'pull',
  about: 'A pull-up or pull-down resistor',
  usualId: 'pull',
  fields: {
    pin: wire('the pin that it pulls'),
    to: optional(choice('where its other end goes', ['supply', 'ground']), 'supply'),
  },
  build({ pin, to }, context) {
    const resistor = context.driver(pin, resistorTo(to === 'supply'));
    return {
      state: {},
      view: () => ({ type: 'pull', to }),
      setPower: (isOn) => context.nets.set(resistor, resistorTo(isOn && to === 'supply')),
    };
  },
});
