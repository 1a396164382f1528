import { ACTIVITY_GROUP, FLOATING, PIN_COUNT } from '../devices/signals';
import type { CircuitWiring } from '../emulator/machine';
import { withBit } from '../emulator/pins';

/** Where a part is connected. The chip's pins are the first nets, and the outputs of parts follow. */
export interface Wire {
  /** The name of the net, such as `PA0` or `sr.Q3`. */
  readonly name: string;
  readonly net: number;
  readonly inverted: boolean;
}

/** The ways to drive a net. Where they meet, the higher number wins. `Leak` is the chip's own weak pull-up. */
export const Drive = { None: 0, Leak: 1, PullUp: 2, PullDown: 3, High: 4, Low: 5 } as const;
export type Drive = (typeof Drive)[keyof typeof Drive];

const INVERSE: readonly Drive[] = [Drive.None, Drive.PullDown, Drive.PullDown, Drive.PullUp, Drive.Low, Drive.High];
const LEVEL: readonly number[] = [FLOATING, 1, 1, 0, 1, 0];
/** Limits the rounds of `settle`, because parts that clock each other in a ring would never come to rest. */
const MOST_ROUNDS = 64;

export const driveOfBit = (bit: number | boolean): Drive => (bit ? Drive.High : Drive.Low);

export const resistorTo = (isHigh: boolean): Drive => (isHigh ? Drive.PullUp : Drive.PullDown);

/** One part's output on one wire. */
export interface Driver {
  readonly index: number;
  readonly wire: Wire;
  readonly owner: string;
}

interface Listener {
  readonly changed: () => void;
  /** For each group of the chip's pins, a mask of the pins that the listener is wired to. */
  readonly masks: Uint8Array;
  readonly nets: readonly number[];
  due: boolean;
}

/**
 * The wires between the chip and the parts. A change spreads in rounds: every part first sees the same levels, and only
 * then do their outputs change. So a chain of shift registers works in any order.
 */
export class Nets {
  /**
   * `drives` has the drive of each driver, `outputs` the resulting drive on each output net of a part, and `conflicts`
   * a mask for each group of the pins that are driven both high and low.
   */
  readonly state = {
    drives: [] as Drive[],
    outputs: [] as Drive[],
    conflicts: new Uint8Array(ACTIVITY_GROUP),
    isPowered: true,
  };
  /** The drivers of each net. */
  private readonly drivers: Driver[][];
  private readonly listeners: Listener[] = [];
  /** The nets on which a drive has changed, in the order of the changes. */
  private stale: number[] = [];
  /** The groups of pins that parts drive. Only these need to be checked for conflicts. */
  private readonly drivenGroups: number[] = [];
  private anyDue = false;
  /** Set while parts are being built or are reacting to a change, so that `settle` does not run inside itself. */
  private settling = true;

  constructor(
    private readonly wiring: Pick<CircuitWiring, 'pins' | 'notify'>,
    outputs: number,
  ) {
    this.state.outputs = Array.from({ length: outputs }, () => Drive.None);
    this.drivers = Array.from({ length: PIN_COUNT + outputs }, () => []);
  }

  get isPowered(): boolean {
    return this.state.isPowered;
  }

  /** Switches the parts' supply. `tellParts` runs before any part reads its wires again. */
  setPower(isOn: boolean, tellParts: () => void): void {
    this.state.isPowered = isOn;
    tellParts();
    for (const listener of this.listeners) this.anyDue = listener.due = true;
    this.settle();
  }

  /** 0, 1 or FLOATING. */
  level({ net, inverted }: Wire): number {
    const level = net < PIN_COUNT ? this.wiring.pins.level(net) : LEVEL[this.state.outputs[net - PIN_COUNT]];
    return inverted && level !== FLOATING ? level ^ 1 : level;
  }

  /**
   * The level as a load such as an LED sees it. The chip's pull-up is too weak to light one, except through an
   * inverter.
   */
  power(wire: Wire): number {
    return this.isWeaklyHigh(wire) || !this.state.isPowered ? FLOATING : this.level(wire);
  }

  /** Whether nothing but the chip's own pull-up holds the wire high. */
  isWeaklyHigh({ net, inverted }: Wire): boolean {
    return !inverted && net < PIN_COUNT && ((this.wiring.pins.state.groups[net >> 3].weak >> (net & 7)) & 1) === 1;
  }

  /** `changed` is called whenever a wire may have changed, and once at power-on. */
  listen(wires: readonly Wire[], changed: () => void): void {
    const masks = new Uint8Array(ACTIVITY_GROUP);
    for (const { net } of wires) if (net < PIN_COUNT) masks[net >> 3] |= 1 << (net & 7);
    this.listeners.push({ changed, masks, nets: wires.map(({ net }) => net), due: true });
  }

  addDriver(owner: string, wire: Wire, drive: Drive = Drive.None): Driver {
    const driver = { index: this.state.drives.push(Drive.None) - 1, wire, owner };
    this.drivers[wire.net].push(driver);
    this.set(driver, drive);
    return driver;
  }

  hasDriver(net: number): boolean {
    return this.drivers[net].length > 0;
  }

  /** Sets a driver's drive. The net changes later, in `settle`. */
  set({ index, wire }: Driver, drive: Drive): void {
    const onNet = wire.inverted ? INVERSE[drive] : drive;
    if (this.state.drives[index] === onNet) return;
    this.state.drives[index] = onNet;
    if (!this.stale.includes(wire.net)) this.stale.push(wire.net);
  }

  /** What the chip and all other parts put on a driver's wire. */
  driveOfOthers(driver: Driver): Drive {
    const { net, inverted } = driver.wire;
    const drive = Math.max(this.driveOfParts(net, driver), net < PIN_COUNT ? this.driveOfChip(net) : 0) as Drive;
    return !inverted ? drive : drive >= Drive.High ? INVERSE[drive] : Drive.None;
  }

  /** Call once all parts are built. */
  powerOn(): void {
    const { pins } = this.wiring;
    const driven = this.drivers.flat().map(({ wire }) => wire.net);
    const nets = [...driven, ...this.listeners.flatMap((listener) => listener.nets)];
    for (const group of new Set(nets.filter((net) => net < PIN_COUNT).map((net) => net >> 3))) {
      const mask = nets.reduce((all, net) => (net >> 3 === group ? all | (1 << (net & 7)) : all), 0);
      pins.listenToGroup(group, mask, (changes) => this.pinsChanged(group, changes));
      pins.listenToDrive(group, () => this.pinsChanged(group, mask));
    }
    for (let group = 0; group < ACTIVITY_GROUP; group++)
      if (driven.some((net) => net >> 3 === group)) this.drivenGroups.push(group);
    this.anyDue = true;
    this.settling = false;
    this.settle();
  }

  /** Call after a part has acted by itself: on an alarm, or an input. */
  settle(): void {
    if (this.settling) return;
    this.settling = true;
    for (let round = 0; round < MOST_ROUNDS && (this.anyDue || this.stale.length > 0); round++) {
      if (this.stale.length > 0) this.applyDrives();
      this.anyDue = false;
      for (const listener of this.listeners) {
        if (!listener.due) continue;
        listener.due = false;
        listener.changed();
      }
    }
    this.settling = false;
    for (const group of this.drivenGroups) this.checkForConflict(group);
  }

  private pinsChanged(group: number, changes: number): void {
    for (const listener of this.listeners) if (listener.masks[group] & changes) this.anyDue = listener.due = true;
    this.settle();
  }

  private driveOfChip(pin: number): Drive {
    const { strong, high, driven, drivenHigh, ddr, dr } = this.wiring.pins.state.groups[pin >> 3];
    const bit = 1 << (pin & 7);
    if (strong & bit) return driveOfBit(high & bit);
    if (driven & bit) return driveOfBit(drivenHigh & bit);
    return (ddr | dr) & bit ? Drive.None : Drive.Leak;
  }

  private driveOfParts(net: number, except?: Driver): Drive {
    let drive: Drive = Drive.None;
    for (const driver of this.drivers[net])
      if (driver !== except && this.state.drives[driver.index] > drive) drive = this.state.drives[driver.index];
    return drive;
  }

  private ownersOf(net: number, drive: Drive): string[] {
    return this.drivers[net].filter(({ index }) => this.state.drives[index] === drive).map(({ owner }) => owner);
  }

  private applyDrives(): void {
    const { stale } = this;
    const groups: number[] = [];
    this.stale = [];
    for (const net of stale) {
      if (net >= PIN_COUNT) this.applyToOutput(net);
      else {
        this.applyToPin(net);
        if (!groups.includes(net >> 3)) groups.push(net >> 3);
      }
    }
    for (const group of groups) this.wiring.pins.update(group);
  }

  private applyToPin(pin: number): void {
    const group = this.wiring.pins.state.groups[pin >> 3];
    let drives = 0;
    for (const { index } of this.drivers[pin]) drives |= 1 << this.state.drives[index];
    group.partLow = withBit(group.partLow, pin, (drives & (1 << Drive.Low)) !== 0);
    group.partHigh = withBit(group.partHigh, pin, (drives & (1 << Drive.High)) !== 0);
    group.resistorLow = withBit(group.resistorLow, pin, (drives & (1 << Drive.PullDown)) !== 0);
    group.resistorHigh = withBit(group.resistorHigh, pin, (drives & ((1 << Drive.PullUp) | (1 << Drive.Leak))) !== 0);
  }

  private applyToOutput(net: number): void {
    const drive = (this.state.outputs[net - PIN_COUNT] = this.driveOfParts(net));
    for (const listener of this.listeners) listener.due ||= listener.nets.includes(net);
    if (drive === Drive.Low && this.ownersOf(net, Drive.High).length > 0) this.reportConflict(net);
  }

  private checkForConflict(group: number): void {
    const { strong, high, partLow, partHigh } = this.wiring.pins.state.groups[group];
    const conflicts = (partLow | (strong & ~high)) & (partHigh | (strong & high));
    const begun = conflicts & ~this.state.conflicts[group];
    this.state.conflicts[group] = conflicts;
    for (let bit = 0; begun >> bit !== 0; bit++) if ((begun >> bit) & 1) this.reportConflict(group * 8 + bit);
  }

  private reportConflict(net: number): void {
    const name = this.drivers[net][0].wire.name;
    const isOutput = net < PIN_COUNT && (this.wiring.pins.state.groups[net >> 3].strong >> (net & 7)) & 1;
    const [high, low] = [Drive.High, Drive.Low].map((drive) =>
      isOutput && this.driveOfChip(net) === drive ? 'the chip' : this.ownersOf(net, drive)[0],
    );
    this.wiring.notify('pin-conflict', () => `On ${name}, ${high} drives high while ${low} drives low.`, name);
  }
}
