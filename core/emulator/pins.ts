import { ACTIVITY_GROUP, CONTROL_GROUP, FLOATING, PIN_COUNT, SUPPLY_VOLTS, TIMER_PIN } from '../devices/signals';

/** Eight pins, one bit each. */
export interface PinGroup {
  dr: number;
  ddr: number;
  or: number;
  /** Pins that a peripheral has taken over as push-pull outputs, and its levels. */
  taken: number;
  takenLevel: number;
  /** Pins driven from outside, and those of them that are high. */
  driven: number;
  drivenHigh: number;
  /** The outcome. A floating pin counts as low. */
  high: number;
  floating: number;
}

export type PinMode =
  | 'input with pull-up'
  | 'floating input'
  | 'interrupt input'
  | 'analog input'
  | 'open-drain output'
  | 'push-pull output'
  | 'timer output';

const INPUT_MODES: readonly PinMode[] = ['input with pull-up', 'floating input', 'interrupt input', 'analog input'];

function newGroup(_: unknown, index: number): PinGroup {
  // NMI and RESET have pull-ups, and TIMER has none.
  const dr = index === CONTROL_GROUP ? 1 << (TIMER_PIN & 7) : 0;
  return { dr, ddr: 0, or: 0, taken: 0, takenLevel: 0, driven: 0, drivenHigh: 0, high: ~dr & 0xff, floating: dr };
}

/** The level of each pin, from what the chip and the outside world put on it. Where they fight, the chip wins. */
export class Pins {
  readonly state = {
    groups: Array.from({ length: ACTIVITY_GROUP }, newGroup),
    /** NaN where nothing drives the pin from outside. */
    volts: new Float64Array(PIN_COUNT).fill(NaN),
  };

  /** `changed` gets a mask of the pins whose level changed. It is also called when only a mode did. */
  constructor(private readonly changed: (group: number, mask: number) => void) {}

  level(pin: number): number {
    const { high, floating } = this.state.groups[pin >> 3];
    return (floating >> (pin & 7)) & 1 ? FLOATING : (high >> (pin & 7)) & 1;
  }

  isHigh(pin: number): boolean {
    return this.level(pin) === 1;
  }

  mode(pin: number): PinMode {
    const { dr, ddr, or, taken } = this.state.groups[pin >> 3];
    const bit = (mask: number): number => (mask >> (pin & 7)) & 1;
    if (bit(taken)) return 'timer output';
    if (bit(ddr)) return bit(or) ? 'push-pull output' : 'open-drain output';
    return INPUT_MODES[bit(or) * 2 + bit(dr)];
  }

  /** From outside. Null releases the pin. */
  drive(pin: number, volts: number | null): void {
    const group = this.state.groups[pin >> 3];
    this.state.volts[pin] = volts ?? NaN;
    group.driven = withBit(group.driven, pin, volts !== null);
    group.drivenHigh = withBit(group.drivenHigh, pin, volts !== null && volts >= SUPPLY_VOLTS / 2);
    this.update(pin >> 3);
  }

  /** From a peripheral. Undefined gives the pin back to its port. */
  output(pin: number | undefined, level: number | undefined): void {
    if (pin === undefined) return;
    const group = this.state.groups[pin >> 3];
    const [taken, takenLevel] = [
      withBit(group.taken, pin, level !== undefined),
      withBit(group.takenLevel, pin, level === 1),
    ];
    if (taken === group.taken && takenLevel === group.takenLevel) return;
    group.taken = taken;
    group.takenLevel = takenLevel;
    this.update(pin >> 3);
  }

  /** Call after a change to a group. */
  update(index: number): void {
    const group = this.state.groups[index];
    const { dr, ddr, or, taken, takenLevel, driven, drivenHigh } = group;
    const pulledLow = (ddr & ~dr & ~taken) | (taken & ~takenLevel);
    const pushedHigh = (ddr & or & dr & ~taken) | takenLevel;
    const free = ~(pulledLow | pushedHigh) & 0xff;
    const pullUp = ~ddr & ~dr;
    const high = pushedHigh | (free & (drivenHigh | (pullUp & ~driven)));
    const floating = free & ~driven & ~pullUp;
    const mask = (high ^ group.high) | (floating ^ group.floating);
    group.high = high;
    group.floating = floating;
    this.changed(index, mask);
  }
}

function withBit(mask: number, pin: number, on: boolean): number {
  return on ? mask | (1 << (pin & 7)) : mask & ~(1 << (pin & 7));
}
