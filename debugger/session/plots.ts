import type { Board } from '../../core/circuit/board';
import { PIN_COUNT, type Signal } from '../../core/devices/signals';
import type { History } from '../../core/emulator/history';
import type { Machine } from '../../core/emulator/machine';
import type { Monitor, Sensitivity } from '../../core/emulator/monitors';
import { ValueTrace } from '../../core/emulator/value-trace';
import type { Scope } from '../../core/expressions/scope';
import { LiveValue, type Plottable } from './live-value';

/**
 * A value that is added during a run is plotted back over this many checkpoint intervals. More would take too long to
 * replay.
 */
const INTERVALS_TRACED_BACK = 25;

/** A number that is recorded whenever it may have changed. */
export class Plot implements Monitor {
  readonly trace = new ValueTrace();
  readonly sensitivity: Sensitivity;

  /** A plot that `isSmooth` has no steps, so its points may be joined by straight lines. */
  constructor(
    readonly name: string,
    readonly source: Plottable,
    private readonly machine: Machine,
    readonly unit = '',
    readonly isSmooth = false,
  ) {
    this.sensitivity = source.sensitivity;
  }

  check(): void {
    this.trace.record(this.machine.timebase.time, this.source.read(), this.isSmooth);
  }
}

/** The live values, and all else that the analyser draws as a curve. */
export class Plots {
  values: readonly LiveValue[] = [];
  private ofValues = new Map<LiveValue, Plot>();
  private readonly ofParts: Plot[] = [];
  private readonly ofPins = new Map<number, Plot>();
  private readonly machine: Machine;

  constructor(
    { machine, parts }: Board,
    private readonly scope: Scope,
  ) {
    this.machine = machine;
    for (const [id, { gauge }] of parts) {
      if (!gauge) continue;
      const { net } = gauge.turnsWith;
      const sensitivity = { isMoving: () => true, pins: net < PIN_COUNT ? [net] : [] };
      this.ofParts.push(this.start(new Plot(id, { sensitivity, read: gauge.read }, machine, gauge.unit, true)));
    }
  }

  get all(): Plot[] {
    return [...this.ofValues.values(), ...this.ofParts, ...this.ofPins.values()];
  }

  addAnalogPin({ name, number }: Signal): void {
    const { pins } = this.machine;
    const isMoving = (): boolean => pins.isRamping(number) || (pins.analogSources[number]?.isMoving() ?? false);
    const source = { sensitivity: { pins: [number], isMoving }, read: () => pins.voltsAt(number) };
    this.ofPins.set(number, this.start(new Plot(name, source, this.machine, 'V')));
  }

  /** Sets the live values. Those that were already there keep what they have recorded. */
  choose(expressions: readonly string[], history: History): void {
    const { machine, scope, values: old, ofValues: oldPlots } = this;
    this.values = [...new Set(expressions)].map(
      (text) => old.find(({ expression }) => expression === text) ?? new LiveValue(text, scope, machine),
    );
    this.ofValues = new Map();
    const added: Plot[] = [];
    for (const value of this.values) {
      const source = old.includes(value) ? undefined : value.plottable;
      const plot = source ? new Plot(value.expression, source, machine) : oldPlots.get(value);
      if (plot) this.ofValues.set(value, plot);
      if (plot && source) added.push(plot);
    }
    for (const [value, plot] of oldPlots) if (!this.ofValues.has(value)) machine.monitors.remove(plot);
    if (added.length > 0) history.revisit(INTERVALS_TRACED_BACK, () => added.forEach((plot) => this.start(plot)));
  }

  /** Call after the machine was put in another state, rather than run there. */
  catchUp(): void {
    for (const plot of this.all) {
      plot.trace.forgetAfter(this.machine.timebase.time);
      plot.check();
    }
  }

  private start(plot: Plot): Plot {
    this.machine.monitors.add(plot);
    plot.check();
    return plot;
  }
}
