/**
 * The groups of items that can all reach each other, in an order in which no group leads to an earlier one.
 * The first item of a group is the one by which it was entered.
 * This is Tarjan's algorithm (SIAM J. Comput. 1, 1972), with a stack of its own because a program is one long path.
 */
export function stronglyConnected<Item>(
  roots: readonly Item[],
  successorsOf: (item: Item) => readonly Item[],
): Item[][] {
  interface Mark {
    readonly item: Item;
    readonly successors: readonly Item[];
    readonly place: number;
    lowest: number;
    done: number;
    isGrouped: boolean;
  }
  const marks = new Map<Item, Mark>();
  const groups: Item[][] = [];
  const ungrouped: Mark[] = [];
  const path: Mark[] = [];
  const enter = (item: Item): void => {
    const place = ungrouped.length;
    const mark = { item, successors: successorsOf(item), place, lowest: place, done: 0, isGrouped: false };
    marks.set(item, mark);
    ungrouped.push(mark);
    path.push(mark);
  };

  for (const root of roots) {
    if (!marks.has(root)) enter(root);
    while (path.length > 0) {
      const mark = path[path.length - 1];
      if (mark.done < mark.successors.length) {
        const item = mark.successors[mark.done++];
        const other = marks.get(item);
        if (!other) enter(item);
        else if (!other.isGrouped) mark.lowest = Math.min(mark.lowest, other.place);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, mark.lowest);
      if (mark.lowest < mark.place) continue;
      const group = ungrouped.splice(mark.place);
      for (const member of group) member.isGrouped = true;
      groups.push(group.map(({ item }) => item));
    }
  }
  return groups.reverse();
}
