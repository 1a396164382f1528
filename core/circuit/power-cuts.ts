import type { Input, PowerInput } from '../emulator/inputs';

/** The power entries of a stimulus file. Where cuts meet or overlap, the power stays off until the last is over. */
export class PowerCuts {
  /** The end time of each cut, by the input that begins it. It is Infinity for a cut without `for`. */
  private readonly ends = new Map<Input, number>();
  private readonly returns = new Set<Input>();

  /** Gives the inputs of a cut. */
  cut(time: number, length = Infinity): PowerInput[] {
    const [off, on] = [
      { time, power: false },
      { time: time + length, power: true },
    ];
    this.ends.set(off, on.time);
    this.returns.add(on);
    return length < Infinity ? [off, on] : [off];
  }

  /** Drops the end of each cut that lies within another. `inputs` are in order of time. */
  merge(inputs: readonly Input[]): Input[] {
    let offUntil = 0;
    return inputs.filter((input) => {
      if (!('power' in input)) return true;
      if (this.returns.has(input)) return input.time >= offUntil;
      offUntil = input.power ? 0 : Math.max(offUntil, this.ends.get(input) ?? 0);
      return true;
    });
  }
}
