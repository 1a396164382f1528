/** Maps between seconds and the canvas's x. */
export class TimeScale {
  constructor(
    readonly from: number,
    readonly to: number,
    readonly left: number,
    readonly width: number,
  ) {}

  /** Leaves a margin at the right, so that an edge at the present moment is visible. */
  get plotWidth(): number {
    return this.width - this.left - 6;
  }

  x(seconds: number): number {
    return this.left + ((seconds - this.from) / (this.to - this.from)) * this.plotWidth;
  }

  seconds(x: number): number {
    return this.from + ((x - this.left) / this.plotWidth) * (this.to - this.from);
  }
}
