import { BrightnessAverager } from '../brightness-averager';
import { choice, optional, wire } from '../fields';
import { partType } from '../part';

const SLICES = 100;

export const led = partType({
  type: 'led',
  about: 'An LED, lit while its wire is high',
  usualId: 'led',
  fields: {
    pin: wire('the anode; write !PA0 for an LED that a low pin lights'),
    color: optional(choice('the colour', ['red', 'green', 'yellow', 'orange', 'blue', 'purple', 'white']), 'red'),
  },
  build({ pin, color }, { nets, hertz, now }) {
    const averager = new BrightnessAverager(hertz, 1, SLICES);
    nets.listen([pin], () => averager.setLit(now(), Number(nets.power(pin) === 1)));
    const brightness = (): number => Number(averager.dutyCycles(now())[0].toFixed(4));
    return {
      state: averager.state,
      view: () => ({ type: 'led', color, brightness: brightness() }),
      report: () => ({ brightness: brightness() }),
    };
  },
});
