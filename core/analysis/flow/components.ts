import type { FlowNode } from './graph';

export interface Components {
  /** Groups of nodes that can all reach each other. Whatever a group leads to comes before it. */
  readonly groups: readonly (readonly FlowNode[])[];
  /** The group of each node, by index. */
  readonly groupOf: Int32Array;
}

/** Tarjan's algorithm over both kinds of edge, with its own stack, because a program is one long path. */
export function stronglyConnected(nodes: readonly FlowNode[]): Components {
  const groups: (readonly FlowNode[])[] = [];
  const groupOf = new Int32Array(nodes.length).fill(-1);
  const [order, lowest, edgesDone] = [0, 1, 2].map(() => new Int32Array(nodes.length));
  const open: FlowNode[] = [];
  const path: FlowNode[] = [];
  let count = 0;
  const enter = (node: FlowNode): void => {
    order[node.index] = lowest[node.index] = ++count;
    open.push(node);
    path.push(node);
  };

  for (const root of nodes) {
    if (order[root.index] === 0) enter(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const { index, next, callee } = node;
      const edge = edgesDone[index]++;
      const other = edge < next.length ? next[edge] : edge === next.length ? callee : undefined;
      if (other) {
        if (order[other.index] === 0) enter(other);
        else if (groupOf[other.index] < 0) lowest[index] = Math.min(lowest[index], order[other.index]);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) lowest[parent.index] = Math.min(lowest[parent.index], lowest[index]);
      if (lowest[index] !== order[index]) continue;
      const group = open[open.length - 1] === node ? node.alone : open.slice(open.lastIndexOf(node));
      for (const member of group) {
        groupOf[member.index] = groups.length;
        open.pop();
      }
      groups.push(group);
    }
  }
  return { groups, groupOf };
}
