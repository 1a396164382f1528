import type { Recovery } from '../disassembler/recovery/recover';
import { lineUp } from './line-up';
import { rowsOf, type Side } from './rows';

/** For each address of the second program, that of the first which corresponds to it. */
function counterparts(sides: readonly Side[]): Map<number, number> {
  // Labels are left out at first, since it is not yet known which of them correspond.
  const [first, second] = sides.map((side) => rowsOf(side, () => 'label'));
  const pairs = new Map<number, number>();
  const stretches = lineUp(first, second);
  for (const { isAlike, starts, ends } of stretches) {
    const [ours, theirs] = [first, second].map((rows, side) =>
      rows.slice(starts[side], ends[side]).filter(({ label }) => isAlike || label),
    );
    theirs.slice(0, ours.length).forEach(({ address }, index) => pairs.set(address, ours[index].address));
  }
  // A line that is put in just after a label takes that label, and so does the line after one that is taken out.
  const taken = new Set([...pairs].flatMap(([theirs, ours]) => (sides[1].recovery.labels.has(theirs) ? [ours] : [])));
  for (const { starts, ends } of stretches.filter(({ isAlike }) => !isAlike)) {
    const [ours, theirs] = [first, second].map((rows, side) =>
      rows.slice(Math.max(0, starts[side] - 1), ends[side] + 1).filter(({ label }) => label),
    );
    const spare = ours.filter(({ address }) => !taken.has(address));
    const orphans = theirs.filter(({ address }) => !sides[0].recovery.labels.has(pairs.get(address) ?? -1));
    orphans.slice(0, spare.length).forEach(({ address }, index) => {
      pairs.set(address, spare[index].address);
      taken.add(spare[index].address);
    });
  }
  return pairs;
}

/** Names for the labels of both, the same where they correspond. A source's own names are preferred. */
export function namesOf(sides: readonly Side[]): Map<number, string>[] {
  const [first, second] = sides.map(({ recovery }) => recovery);
  const pairs = counterparts(sides);
  const sourceName = ({ program }: Recovery, address: number): string | undefined =>
    program.source?.labelAt(address)?.name;
  const ours = new Map([...first.labels].map(([address, label]) => [address, sourceName(first, address) ?? label]));
  const theirs = new Map<number, string>();
  for (const [address, label] of second.labels) {
    const [twin, own] = [pairs.get(address) ?? -1, sourceName(second, address)];
    if (own && ours.has(twin) && !first.program.source) ours.set(twin, own);
    const name = own ?? label;
    theirs.set(address, ours.get(twin) ?? ([...ours.values()].includes(name) ? `${name}_new` : name));
  }
  return [ours, theirs];
}
