import type { Machine } from '../../core/emulator/machine';
import { SignalTrace } from '../../core/emulator/signal-trace';
import { activitySignals, pinSignals, type Signal } from '../../core/devices/signals';
import { formatStimulus, type PinInput } from '../../core/emulator/stimulus';
import { VcdWriter } from '../../core/emulator/vcd';

/** What the pins did, and what was done to them. */
export class Recorder {
  readonly signals: readonly (Signal & { readonly trace: SignalTrace })[];
  private readonly traces: SignalTrace[] = [];
  private driven: PinInput[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly fromFile: readonly PinInput[],
  ) {
    const { device } = machine.program;
    this.signals = [...pinSignals(device), ...activitySignals(device)].map((signal) => ({
      ...signal,
      trace: (this.traces[signal.number] = new SignalTrace()),
    }));
    this.catchUp();
  }

  readonly signalled = (time: number, signal: number, level: number): void => this.traces[signal]?.record(time, level);

  /** Call after the machine was put in another state, rather than run there. */
  catchUp(): void {
    const { time } = this.machine.timebase;
    for (const { number, trace } of this.signals) {
      trace.forgetAfter(time);
      trace.record(time, this.machine.signalLevel(number));
    }
  }

  /** Call at each edit: what was done later in the old future no longer happens. */
  startNewFuture(): void {
    const { time } = this.machine.timebase;
    this.driven.length = this.driven.findLastIndex((input) => input.time <= time) + 1;
  }

  drove(pin: number, volts: number | null): void {
    this.driven.push({ time: this.machine.timebase.time, pin, volts });
  }

  stimulus(): string {
    const inputs = [...this.fromFile, ...this.driven].sort((left, right) => left.time - right.time);
    return formatStimulus(inputs, this.machine.program.device, this.machine.timebase.hertz);
  }

  /** From the time at which every signal is still known. */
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
