import { uniformFloat32 } from 'pure-rand/distribution/uniformFloat32';
import { mersenne } from 'pure-rand/generator/mersenne';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';

export type Weighted<T> = readonly (readonly [weight: number, value: T])[];

/** Seeded choices. They use no function of `Math` whose last digit may differ between machines. */
export class Random {
  private readonly generator: RandomGenerator;

  constructor(seed: number) {
    this.generator = mersenne(seed);
  }

  seed(): number {
    return this.generator.next();
  }

  /** From 0, and below 1. */
  fraction(): number {
    return uniformFloat32(this.generator);
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** From two thirds of it to four thirds. */
  around(value: number): number {
    return (value * (1 + this.fraction()) * 2) / 3;
  }

  /** From 1 to `most`, each less likely than the one before by this ratio. */
  geometric(ratio: number, most: number): number {
    let count = 1;
    while (count < most && this.chance(ratio)) count++;
    return count;
  }

  pick<T>(values: readonly T[]): T {
    return values[this.below(values.length)];
  }

  pickBy<T>(values: readonly T[], weightOf: (value: T) => number): T {
    const weights = values.map(weightOf);
    let left = this.fraction() * weights.reduce((sum, weight) => sum + weight, 0);
    return values[
      Math.max(
        0,
        weights.findIndex((weight) => (left -= weight) < 0),
      )
    ];
  }

  weighted<T>(choices: Weighted<T>): T {
    return this.pickBy(choices, ([weight]) => weight)[1];
  }

  shuffled<T>(values: readonly T[]): T[] {
    const result = [...values];
    for (let index = result.length - 1; index > 0; index--) {
      const other = this.below(index + 1);
      [result[index], result[other]] = [result[other], result[index]];
    }
    return result;
  }
}
