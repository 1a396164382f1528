import { findPin } from '../../core/devices/signals';
import { boot, withVectors } from './programs';

export const pinRange = (port, first, last) =>
  Array.from({ length: last - first + 1 }, (_, bit) => `P${port}${first + bit}`);

/** Parts around a chip that only sleeps, so that a test can work their wires itself. */
export function benchTop(parts, stimulus = []) {
  const chip = boot(withVectors('stop'), { parts, stimulus });
  const { machine } = chip;
  const numberOf = (name) => findPin(machine.program.device, name).number;
  return {
    ...chip,
    /** Levels by pin, one after the other. Null lets go. */
    set(levels) {
      for (const [name, level] of Object.entries(levels))
        machine.pins.drive(numberOf(name), level === null ? null : Number(level) * 5);
      return this;
    },
    level: (name) => machine.pins.level(numberOf(name)),
    messages: () => chip.notices.map(({ message }) => message),
  };
}
