import type { Device } from '../devices/device';
import { INPUT_MODES, interruptPins } from '../devices/peripherals/ports';
import {
  ACTIVITY_GROUP,
  CONTROL_GROUP,
  findPin,
  FLOATING,
  PIN_COUNT,
  portGroup,
  SUPPLY_VOLTS,
  TIMER_PIN,
} from '../devices/signals';
import { storeInCell } from './cells';
import { THRESHOLD_VOLTS } from './ramp';

/** Eight pins, one bit each. */
export interface PinGroup {
  dr: number;
  ddr: number;
  or: number;
  /** Pins that a peripheral has taken over as push-pull outputs, and its levels. */
  taken: number;
  takenLevel: number;
  /**
   * Outputs whose level comes from a peripheral and not from the port's latch. For `lentIfOpenDrain` that holds only in
   * open-drain mode.
   */
  lent: number;
  lentLevel: number;
  lentIfOpenDrain: number;
  /** Pins driven from outside, and those of them that are high. */
  driven: number;
  drivenHigh: number;
  /** Pins whose voltage follows a ramp. */
  ramping: number;
  /** Pins that the circuit's parts drive low or high, and pins that its resistors pull low or high. */
  partLow: number;
  partHigh: number;
  resistorLow: number;
  resistorHigh: number;
  /** Pins that the chip drives, and those that only its own pull-up holds high. */
  strong: number;
  weak: number;
  /** The resulting levels. A floating pin counts as low. */
  high: number;
  floating: number;
  /** Interrupt inputs that are low. */
  lowInterruptPins: number;
}

export type PinMode =
  (typeof INPUT_MODES)[number] | 'open-drain output' | 'push-pull output' | 'timer output' | 'SPI output';

function newGroup(_: unknown, index: number): PinGroup {
  // NMI and RESET have pull-ups, and TIMER has none.
  const dr = index === CONTROL_GROUP ? 1 << (TIMER_PIN & 7) : 0;
  return {
    dr,
    ddr: 0,
    or: 0,
    taken: 0,
    takenLevel: 0,
    lent: 0,
    lentLevel: 0,
    lentIfOpenDrain: 0,
    driven: 0,
    drivenHigh: 0,
    ramping: 0,
    partLow: 0,
    partHigh: 0,
    resistorLow: 0,
    resistorHigh: 0,
    strong: 0,
    weak: ~dr & 0xff,
    high: ~dr & 0xff,
    floating: dr,
    lowInterruptPins: 0,
  };
}

/** What a read of DR gives. Inputs read as their level, which is why SET and RES can change the mode of other pins. */
export function portValue({ dr, ddr, high }: PinGroup): number {
  return (dr & ddr) | (high & ~ddr);
}

/** A part's voltage on a pin, worked out when it is asked for. */
export interface AnalogSource {
  volts(): number;
  /** Whether the voltage is changing smoothly, without events. */
  isMoving(): boolean;
}

interface GroupWiring {
  /** The address of the port's DR. */
  readonly dr: number | undefined;
  readonly listeners: { readonly mask: number; readonly changed: (pins: number) => void }[];
  /** The pins that have a listener. */
  heard: number;
  /** Called after anything that may have changed how a pin is driven, even if its level stays the same. */
  redriven: (() => void) | undefined;
}

/** The level of each pin, from what the chip and the outside world put on it. If both drive a pin, the chip wins. */
export class Pins {
  readonly state = {
    groups: Array.from({ length: ACTIVITY_GROUP }, newGroup),
    /** NaN where nothing drives the pin from outside. */
    volts: new Float64Array(PIN_COUNT).fill(NaN),
    /** Without power the chip neither drives a pin nor pulls it up. */
    isPowered: true,
  };

  /** By pin: a potentiometer or the like, which any other drive overrides. */
  readonly analogSources: (AnalogSource | undefined)[] = [];
  /** By pin: the present voltage of its ramp. */
  readonly rampVolts: (() => number)[] = [];
  /** Called when a pin's voltage may have changed, even if its level has not. */
  voltsChanged: (pin: number) => void = () => undefined;

  /** Called when an interrupt input falls, rises, or starts or ceases to be one while low. */
  interruptPinsChanged = (): void => undefined;
  private readonly wiring: readonly GroupWiring[];
  private readonly spiPins: readonly (number | undefined)[];

  /** `signalled` gets masks of the pins whose level changed and of the new levels, before any listener hears of it. */
  constructor(
    device: Device,
    private readonly cells: Uint16Array,
    private readonly signalled: (group: number, changes: number, high: number, floating: number) => void,
  ) {
    this.wiring = this.state.groups.map((_, index) => ({
      dr: device.ports.find(({ name }) => portGroup(name) === index)?.dr,
      listeners: [],
      heard: 0,
      redriven: undefined,
    }));
    this.spiPins = [device.spi?.clockPin, device.spi?.outputPin].map((name) => findPin(device, name)?.number);
  }

  /** Calls `changed` once for each change of level among the `mask` pins of a group. Other pins cost it nothing. */
  listenToGroup(group: number, mask: number, changed: (pins: number) => void): void {
    this.wiring[group].listeners.push({ mask, changed });
    this.wiring[group].heard |= mask;
  }

  /** Sets the group's single listener for changes in how its pins are driven, even those that keep the level. */
  listenToDrive(group: number, redriven: () => void): void {
    this.wiring[group].redriven = redriven;
  }

  listen(pin: number | undefined, changed: () => void): void {
    if (pin !== undefined) this.listenToGroup(pin >> 3, 1 << (pin & 7), changed);
  }

  level(pin: number): number {
    const { high, floating } = this.state.groups[pin >> 3];
    return (floating >> (pin & 7)) & 1 ? FLOATING : (high >> (pin & 7)) & 1;
  }

  isHigh(pin: number): boolean {
    return ((this.state.groups[pin >> 3].high >> (pin & 7)) & 1) === 1;
  }

  /** Whether the pin is driven by the chip, or by an input from outside. */
  isDriven(pin: number): boolean {
    const { ddr, taken, driven } = this.state.groups[pin >> 3];
    return (((ddr | taken | driven) >> (pin & 7)) & 1) === 1;
  }

  /** What the ADC would measure at an input. */
  voltsAt(pin: number): number {
    const { partLow, partHigh } = this.state.groups[pin >> 3];
    const source = ((partLow | partHigh) >> (pin & 7)) & 1 ? undefined : this.analogSources[pin];
    return this.drivenVolts(pin) ?? source?.volts() ?? Number(this.isHigh(pin)) * SUPPLY_VOLTS;
  }

  /** The voltage that the user or a stimulus file puts on the pin, if any. */
  drivenVolts(pin: number): number | undefined {
    const volts = this.isRamping(pin) ? this.rampVolts[pin]() : this.state.volts[pin];
    return Number.isNaN(volts) ? undefined : volts;
  }

  isRamping(pin: number): boolean {
    return ((this.state.groups[pin >> 3].ramping >> (pin & 7)) & 1) === 1;
  }

  mode(pin: number): PinMode {
    const { dr, ddr, or, taken } = this.state.groups[pin >> 3];
    const bit = (mask: number): number => (mask >> (pin & 7)) & 1;
    if (bit(taken)) return this.spiPins.includes(pin) ? 'SPI output' : 'timer output';
    if (bit(ddr)) return bit(or) ? 'push-pull output' : 'open-drain output';
    return INPUT_MODES[bit(or) * 2 + bit(dr)];
  }

  /** Drives a pin from outside the chip. Null releases the pin. */
  drive(pin: number, volts: number | null): void {
    this.state.volts[pin] = volts ?? NaN;
    this.setDrive(pin, volts !== null, volts !== null && volts >= THRESHOLD_VOLTS, false);
  }

  /** Drives a pin from outside the chip, with the voltage that `rampVolts` gives. */
  driveAlongRamp(pin: number, isHigh: boolean): void {
    this.setDrive(pin, true, isHigh, true);
  }

  setPower(isPowered: boolean): void {
    this.state.isPowered = isPowered;
    for (let index = 0; index < ACTIVITY_GROUP; index++) this.update(index);
  }

  /** Lets a peripheral take over a pin as a push-pull output. Undefined gives the pin back to its port. */
  output(pin: number | undefined, level: number | undefined): void {
    if (pin === undefined) return;
    const group = this.state.groups[pin >> 3];
    const taken = withBit(group.taken, pin, level !== undefined);
    const takenLevel = withBit(group.takenLevel, pin, level === 1);
    if (taken === group.taken && takenLevel === group.takenLevel) return;
    group.taken = taken;
    group.takenLevel = takenLevel;
    this.update(pin >> 3);
  }

  /**
   * Lets a peripheral supply a pin's level in place of the latch, while the port still sets the mode. Undefined ends
   * that.
   */
  lend(pin: number | undefined, level: number | undefined, onlyOpenDrain = false): void {
    if (pin === undefined) return;
    const group = this.state.groups[pin >> 3];
    const lent = withBit(group.lent, pin, level !== undefined);
    const lentLevel = withBit(group.lentLevel, pin, level === 1);
    const lentIfOpenDrain = withBit(group.lentIfOpenDrain, pin, onlyOpenDrain);
    if (lent === group.lent && lentLevel === group.lentLevel && lentIfOpenDrain === group.lentIfOpenDrain) return;
    group.lent = lent;
    group.lentLevel = lentLevel;
    group.lentIfOpenDrain = lentIfOpenDrain;
    this.update(pin >> 3);
  }

  /** Writes a port's DR. */
  setLatch(index: number, value: number): void {
    const group = this.state.groups[index];
    const changes = group.dr ^ value;
    group.dr = value;
    // Most writes change only push-pull outputs, whose levels simply follow.
    if (changes & ~(group.ddr & group.or & ~group.taken & ~group.lent)) return this.update(index);
    group.high ^= changes;
    this.announce(index, group, changes);
  }

  /** Call after a change to a group. */
  update(index: number): void {
    const group = this.state.groups[index];
    const { dr, ddr, or, taken, takenLevel, driven, drivenHigh } = group;
    const lent = group.lent & ~(or & group.lentIfOpenDrain);
    const latch = (dr & ~lent) | (group.lentLevel & lent);
    const powered = this.state.isPowered ? 0xff : 0;
    const pulledLow = ((ddr & ~latch & ~taken) | (taken & ~takenLevel)) & powered;
    const pushedHigh = ((ddr & or & latch & ~taken) | takenLevel) & powered;
    const free = ~(pulledLow | pushedHigh) & 0xff;
    const pullUp = ~ddr & ~dr & powered;
    // Outside the chip, low wins over high, an output over a resistor, and a resistor over the chip's pull-up.
    const outsideLow = (driven & ~drivenHigh) | group.partLow;
    const outsideHigh = (drivenHigh | group.partHigh | (group.resistorHigh & ~group.resistorLow)) & ~outsideLow;
    const open = free & ~(outsideLow | outsideHigh | group.resistorLow);
    const high = pushedHigh | (free & outsideHigh) | (open & pullUp);
    const floating = open & ~pullUp;
    const asking = interruptPins(dr, ddr, or) & ~high;
    const changes = (high ^ group.high) | (floating ^ group.floating);
    const interruptPinsChanged = asking !== group.lowInterruptPins;
    group.strong = ~free & 0xff;
    group.weak = open & pullUp;
    group.high = high;
    group.floating = floating;
    group.lowInterruptPins = asking;
    this.announce(index, group, changes);
    if (interruptPinsChanged) this.interruptPinsChanged();
    this.wiring[index].redriven?.();
  }

  private setDrive(pin: number, isDriven: boolean, isHigh: boolean, isRamping: boolean): void {
    const group = this.state.groups[pin >> 3];
    group.driven = withBit(group.driven, pin, isDriven);
    group.drivenHigh = withBit(group.drivenHigh, pin, isHigh);
    group.ramping = withBit(group.ramping, pin, isRamping);
    this.update(pin >> 3);
    this.voltsChanged(pin);
  }

  private announce(index: number, group: PinGroup, changes: number): void {
    const wiring = this.wiring[index];
    if (wiring.dr !== undefined) storeInCell(this.cells, wiring.dr, portValue(group));
    if (changes !== 0) this.signalled(index, changes, group.high, group.floating);
    if (changes & wiring.heard) tell(wiring, changes);
  }
}

function tell({ listeners }: GroupWiring, changes: number): void {
  for (const { mask, changed } of listeners) if (changes & mask) changed(changes);
}

/** Sets or clears a pin's bit in a mask of its group. */
export function withBit(mask: number, pin: number, on: boolean): number {
  return on ? mask | (1 << (pin & 7)) : mask & ~(1 << (pin & 7));
}
