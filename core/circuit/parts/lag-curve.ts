/** A first-order lag since its input or its ends last changed. Times are in seconds from that change. */
export interface Curve {
  readonly start: number;
  readonly target: number;
  readonly timeConstant: number;
}

const MOST_STEPS = 60;
/** In seconds: far below an oscillator period. */
const PRECISION = 1e-11;

export function valueAfter({ start, target, timeConstant }: Curve, seconds: number): number {
  return start - (target - start) * Math.expm1(-seconds / timeConstant);
}

/** The time at which the curve passes a value that lies between its start and its target. */
export function timeToValue({ start, target, timeConstant }: Curve, value: number): number {
  return value === target ? Infinity : timeConstant * Math.log((start - target) / (value - target));
}

/** The integral of the curve. For a frequency, that is the number of periods that have gone by. */
export function integralAfter({ start, target, timeConstant }: Curve, seconds: number): number {
  return target * seconds + (target - start) * timeConstant * Math.expm1(-seconds / timeConstant);
}

/** The inverse of `integralAfter`. It is Infinity if the frequency falls to 0 before that many periods have gone by. */
export function timeToIntegral(curve: Curve, periods: number): number {
  const { start, target, timeConstant } = curve;
  if (periods <= 0) return 0;
  if (target === 0)
    return periods < start * timeConstant ? -timeConstant * Math.log1p(-periods / (start * timeConstant)) : Infinity;
  // Start so that Newton's method converges from one side: from below if the frequency is falling, and from above if it
  // is rising.
  let seconds = start >= target ? 0 : Math.min(periods / start, periods / target + timeConstant);
  for (let step = 0; step < MOST_STEPS; step++) {
    const correction = (periods - integralAfter(curve, seconds)) / valueAfter(curve, seconds);
    seconds += correction;
    if (Math.abs(correction) < PRECISION) break;
  }
  return seconds;
}
