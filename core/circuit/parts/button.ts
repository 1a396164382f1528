import { readChoice } from '../../assembler/options';
import { choice, optional, wire } from '../fields';
import { Drive, driveOfBit } from '../nets';
import { partType } from '../part';
import { BOUNCE, Contacts } from './bounce';

export const button = partType({
  type: 'button',
  about: 'A push button',
  usualId: 'button',
  fields: {
    pin: wire('the pin that it closes on'),
    to: optional(choice('what a press joins the pin to', ['ground', 'supply']), 'ground'),
    bounce: BOUNCE,
  },
  actions: () => ({ press: (given) => readChoice(given, [true, false]) }),
  handling: () => ({ kind: 'button' }),
  build({ pin, to, bounce }, context) {
    const { nets } = context;
    const output = context.driver(pin);
    const follow = (): void => {
      const conducts = contact.isClosed(0) && (to === 'ground' || nets.isPowered);
      nets.set(output, conducts ? driveOfBit(to === 'supply') : Drive.None);
    };
    const contact = new Contacts(1, bounce, context, follow);
    return {
      state: contact.state,
      view: () => ({ type: 'button', pressed: contact.state.pressed[0] }),
      act: ({ press }) => contact.press(0, press === true),
      setPower: follow,
    };
  },
});
