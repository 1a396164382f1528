import { diffArrays } from 'diff';
import type { Row } from './rows';

/** Runs of items that are alike or not, as index ranges. */
export interface Hunk {
  readonly isAlike: boolean;
  readonly starts: readonly [number, number];
  readonly ends: [number, number];
}

/** Programs that need more edits than this have nothing to line up. */
const MOST_EDITS = 3000;

export function lineUp(first: readonly Row[], second: readonly Row[]): Hunk[] {
  const [ours, theirs] = [first, second].map((rows) => rows.map(({ text }) => text));
  const changes = diffArrays(ours, theirs, { maxEditLength: MOST_EDITS });
  if (!changes) return [{ isAlike: false, starts: [0, 0], ends: [first.length, second.length] }];
  const stretches: Hunk[] = [];
  for (const { added, removed, count } of changes) {
    const [isAlike, last] = [!added && !removed, stretches.at(-1)];
    const [left, right] = last?.ends ?? [0, 0];
    const stretch: Hunk = last?.isAlike === isAlike ? last : { isAlike, starts: [left, right], ends: [left, right] };
    if (stretch !== last) stretches.push(stretch);
    if (!added) stretch.ends[0] += count;
    if (!removed) stretch.ends[1] += count;
  }
  return stretches;
}
