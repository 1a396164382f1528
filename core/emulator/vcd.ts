import type { Device } from '../devices/device';
import { activitySignals, FLOATING, pinSignals } from '../devices/signals';

const FLUSH_AT = 1 << 16;

/** Writes pins and interrupt activity as a Value Change Dump (IEEE 1364), in pieces, so that memory stays flat. */
export class VcdWriter {
  private text: string;
  private lastStamp: number;
  private readonly codes = new Map<number, string>();
  /** The changes of the latest moment. Only the last level of each signal counts. */
  private readonly moment = new Map<number, number>();

  constructor(
    device: Device,
    private readonly hertz: number,
    start: { readonly time: number; level(signal: number): number },
    private readonly write: (text: string) => void,
  ) {
    const signals = [...pinSignals(device), ...activitySignals(device)];
    // Letters only: some readers take `#` and `$` in a code for the start of a keyword.
    signals.forEach(({ number }, index) =>
      this.codes.set(number, String.fromCharCode(97 + Math.floor(index / 26), 97 + (index % 26))),
    );
    this.lastStamp = this.nanoseconds(start.time);
    this.text = [
      '$version st6 $end',
      '$timescale 1 ns $end',
      `$scope module ${device.name} $end`,
      ...signals.map(({ name, number }) => `$var wire 1 ${this.codes.get(number)} ${name} $end`),
      '$upscope $end',
      '$enddefinitions $end',
      `#${this.lastStamp}`,
      '$dumpvars',
      ...signals.map(({ number }) => this.value(number, start.level(number))),
      '$end\n',
    ].join('\n');
  }

  change(time: number, signal: number, level: number): void {
    if (!this.codes.has(signal)) return;
    this.stamp(time);
    this.moment.set(signal, level);
    if (this.text.length >= FLUSH_AT) this.flush();
  }

  finish(time: number): void {
    this.stamp(time);
    this.closeMoment();
    this.flush();
  }

  private flush(): void {
    this.write(this.text);
    this.text = '';
  }

  private nanoseconds(time: number): number {
    return Math.round(time * (1e9 / this.hertz));
  }

  private stamp(time: number): void {
    const stamp = this.nanoseconds(time);
    if (stamp <= this.lastStamp) return;
    this.closeMoment();
    this.text += `#${stamp}\n`;
    this.lastStamp = stamp;
  }

  private closeMoment(): void {
    for (const [signal, level] of [...this.moment].sort(([left], [right]) => left - right))
      this.text += `${this.value(signal, level)}\n`;
    this.moment.clear();
  }

  private value(signal: number, level: number): string {
    return `${level === FLOATING ? 'z' : level}${this.codes.get(signal)}`;
  }
}
