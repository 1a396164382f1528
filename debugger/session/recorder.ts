import { type Board, laneName } from '../../core/circuit/board';
import { DecodedTrace } from '../../core/circuit/decoded-trace';
import { formatStimulus } from '../../core/circuit/format-stimulus';
import type { Stimulus } from '../../core/circuit/stimulus';
import type { Input } from '../../core/emulator/inputs';
import type { Machine } from '../../core/emulator/machine';
import type { DecodedItem } from '../../core/emulator/observer';
import { SignalTrace } from '../../core/emulator/signal-trace';
import { activitySignals, pinSignals, type Signal } from '../../core/devices/signals';
import { VcdWriter } from '../../core/emulator/vcd';
import type { Plots } from './plots';

/** Records the pins' levels, what the parts decoded from them, and the user's inputs. */
export class Recorder {
  readonly signals: readonly (Signal & { readonly trace: SignalTrace })[];
  /** The lanes of decoded bytes. Each is drawn under the pin whose number is `under`. */
  readonly decodedLanes: readonly { name: string; under: number; trace: DecodedTrace }[];
  private readonly machine: Machine;
  private readonly traces: SignalTrace[] = [];
  private driven: Input[] = [];

  constructor(
    { machine, circuit }: Board,
    private readonly fromFile: Stimulus,
    readonly plots: Plots,
  ) {
    this.machine = machine;
    const { device } = machine.program;
    this.signals = [...pinSignals(device), ...activitySignals(device)].map((signal) => ({
      ...signal,
      trace: (this.traces[signal.number] = new SignalTrace()),
    }));
    this.decodedLanes = circuit.flatMap(({ id, type, settings }) =>
      Object.entries(type.lanes?.(settings) ?? {}).flatMap(([lane, wire]) =>
        wire ? [{ name: laneName(id, lane), under: wire.net, trace: new DecodedTrace() }] : [],
      ),
    );
    this.catchUp();
  }

  readonly signalled = (time: number, signal: number, level: number): void => this.traces[signal]?.record(time, level);

  readonly decoded = ({ lane, ...frame }: DecodedItem): void =>
    this.decodedLanes.find(({ name }) => name === lane)?.trace.record(frame);

  /** Call after the machine was put in another state, rather than run there. */
  catchUp(): void {
    const { time } = this.machine.timebase;
    this.plots.catchUp();
    for (const { trace } of this.decodedLanes) trace.forgetAfter(time);
    for (const { number, trace } of this.signals) {
      trace.forgetAfter(time);
      trace.record(time, this.machine.signalLevel(number));
    }
  }

  /** Call at each edit. It forgets the user's inputs after this moment, since the run now goes differently. */
  startNewFuture(): void {
    const { time } = this.machine.timebase;
    this.driven.length = this.driven.findLastIndex((input) => input.time <= time) + 1;
  }

  applied(input: Input): void {
    this.driven.push(input);
  }

  stimulus(): string {
    const inputs = [...this.fromFile.inputs, ...this.driven].sort((left, right) => left.time - right.time);
    return formatStimulus({ ...this.fromFile, inputs }, this.machine.program.device, this.machine.timebase.hertz);
  }

  /** The traces as a VCD file, from the earliest time at which every signal is still known. */
  vcd(): string {
    const { program, timebase } = this.machine;
    const time = Math.max(...this.signals.map(({ trace }) => trace.start));
    const pieces: string[] = [];
    const writer = new VcdWriter(
      program.device,
      timebase.hertz,
      { time, level: (signal) => this.traces[signal].level(time) },
      (text) => pieces.push(text),
    );
    const changes = this.signals.flatMap(({ number, trace }) =>
      Array.from(trace.changesSince(time), ([at, level]) => ({ at, number, level })),
    );
    for (const { at, number, level } of changes.sort((left, right) => left.at - right.at))
      writer.change(at, number, level);
    writer.finish(timebase.time);
    return pieces.join('');
  }
}
