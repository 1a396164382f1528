/**
 * The groups of items that can all reach each other, in an order in which no group leads to an earlier one.
 * The first item of a group is the one by which it was entered.
 * This is Tarjan's algorithm, with a stack of its own because a program is one long path.
 */
export function stronglyConnected<Item>(roots: readonly Item[], waysOf: (item: Item) => readonly Item[]): Item[][] {
  interface Mark {
    readonly item: Item;
    readonly ways: readonly Item[];
    readonly place: number;
    lowest: number;
    waysDone: number;
    isGrouped: boolean;
  }
  const marks = new Map<Item, Mark>();
  const groups: Item[][] = [];
  const ungrouped: Mark[] = [];
  const path: Mark[] = [];
  const enter = (item: Item): void => {
    const place = ungrouped.length;
    const mark = { item, ways: waysOf(item), place, lowest: place, waysDone: 0, isGrouped: false };
    marks.set(item, mark);
    ungrouped.push(mark);
    path.push(mark);
  };

  for (const root of roots) {
    if (!marks.has(root)) enter(root);
    while (path.length > 0) {
      const mark = path[path.length - 1];
      if (mark.waysDone < mark.ways.length) {
        const item = mark.ways[mark.waysDone++];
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
