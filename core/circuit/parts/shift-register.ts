import { wire } from '../fields';
import { Drive, driveOfBit } from '../nets';
import { partType } from '../part';

export const shiftRegister = partType({
  type: '74hc595',
  about: 'A shift register with eight latched outputs',
  usualId: 'sr',
  outputs: ['Q0', 'Q1', 'Q2', 'Q3', 'Q4', 'Q5', 'Q6', 'Q7', 'QS'],
  fields: {
    data: wire('the serial input'),
    clock: wire('the shift clock'),
    latch: wire('the latch clock'),
  },
  build({ data, clock, latch }, context) {
    const { nets } = context;
    // The clocks start as high, so that a wire which is high from power-on does not count as a rising edge.
    const atPowerOn = { stages: 0, outputs: 0, clock: true, latch: true };
    const state = { ...atPowerOn };
    const drivers = context.outputs.map((output) => context.driver(output, Drive.Low));
    nets.listen([clock, latch], () => {
      if (!nets.isPowered) return;
      const [clockIsHigh, latchIsHigh] = [nets.level(clock) === 1, nets.level(latch) === 1];
      // Latch before shifting, so that with both clocks on one wire the outputs are one step behind, as in a real
      // 74HC595.
      if (latchIsHigh && !state.latch) state.outputs = state.stages;
      if (clockIsHigh && !state.clock) state.stages = ((state.stages << 1) | Number(nets.level(data) === 1)) & 0xff;
      state.clock = clockIsHigh;
      state.latch = latchIsHigh;
      const levels = state.outputs | ((state.stages >> 7) << 8);
      drivers.forEach((driver, bit) => nets.set(driver, driveOfBit((levels >> bit) & 1)));
    });
    return {
      state,
      view: () => ({ type: '74hc595', outputs: state.outputs }),
      report: () => ({ outputs: state.outputs }),
      setPower(isOn) {
        Object.assign(state, atPowerOn);
        for (const driver of drivers) nets.set(driver, isOn ? Drive.Low : Drive.None);
      },
    };
  },
});
