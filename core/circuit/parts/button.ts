import { readChoice } from '../../assembler/options';
import { choice, optional, timeReader, value, wire } from '../fields';
import { Drive, driveOfBit } from '../nets';
import { partType } from '../part';

/** When a bouncing contact opens or closes, as shares of the bounce time. The count is odd, so it ends changed. */
const EDGES = [0, 0.06, 0.17, 0.25, 0.44, 0.51, 0.76, 0.83, 1];

export const button = partType({
  type: 'button',
  about: 'A push button',
  usualId: 'button',
  fields: {
    pin: wire('the pin that it closes on'),
    to: optional(choice('what a press joins the pin to', ['ground', 'supply']), 'ground'),
    bounce: optional(value('how long the contact bounces', timeReader('bounce')), 0),
  },
  actions: () => ({ press: (given) => readChoice(given, [true, false]) }),
  build({ pin, to, bounce }, socket) {
    const edges = bounce > 0 ? EDGES : [0];
    const state = { pressed: false, changedAt: 0, edgesDone: edges.length };
    const contact = socket.driver(pin);
    const nextEdge = (): void => {
      const isClosed = state.pressed === (state.edgesDone++ % 2 === 0);
      socket.nets.set(contact, isClosed ? driveOfBit(to === 'supply') : Drive.None);
    };
    const rearm = socket.alarm(
      () =>
        state.edgesDone < edges.length ? state.changedAt + edges[state.edgesDone] * bounce * socket.hertz : Infinity,
      nextEdge,
    );
    return {
      state,
      view: () => ({ type: 'button', pressed: state.pressed }),
      act({ press }) {
        if (press === state.pressed) return;
        Object.assign(state, { pressed: press, changedAt: socket.now(), edgesDone: 0 });
        nextEdge();
        rearm();
      },
    };
  },
});
