import type { Analysis } from '../../core/analysis';
import type { ExplorationReport } from '../../core/exploration/report';
import { hex, plural } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';

const MOST_NAMED = 12;

export function summaryOf({ seconds, coverage: { instructions, reached }, findings }: ExplorationReport): string {
  const share = Math.floor((100 * reached) / Math.max(instructions, 1));
  const work = `in ${formatDuration(Number(seconds.toPrecision(3)))} of chip time, which reached ${reached} of ${plural(instructions, 'instruction')} (${share}%)`;
  return findings.length > 0
    ? `${plural(findings.length, 'finding')} ${work}.`
    : `Nothing found ${work}. That is no proof.`;
}

/** Names the longest stretches of instructions that never ran, each by the label at or above it. */
export function neverReached({ map }: Analysis, missed: readonly number[]): string | undefined {
  const isMissed = new Set(missed);
  const sizes = new Map<string, number>();
  let [label, stretch]: (string | undefined)[] = [];
  // A label does not name what comes after a gap, such as the vectors.
  let [named, end] = [-1, -1];
  for (const { kind, address, size, syntax, origin } of map.assembly.statements) {
    if (size > 0 && address !== end && named !== address) label = stretch = undefined;
    if (syntax.label && !origin) [label, named] = [syntax.label.text, address];
    if (size > 0) end = address + size;
    if (kind !== 'instruction') continue;
    stretch = isMissed.has(address) ? (stretch ?? label ?? hex(address, 3)) : undefined;
    if (stretch !== undefined) sizes.set(stretch, (sizes.get(stretch) ?? 0) + 1);
  }
  const names = [...sizes].sort((left, right) => right[1] - left[1]).map(([name, size]) => `${name} (${size})`);
  const more = names.length > MOST_NAMED ? `, and ${names.length - MOST_NAMED} more. --lcov gives each line` : '';
  return names.length > 0
    ? `Never reached, by label and instructions: ${names.slice(0, MOST_NAMED).join(', ')}${more}.`
    : undefined;
}
