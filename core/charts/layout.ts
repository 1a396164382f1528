import { Graph, layout } from '@dagrejs/dagre';
import type { Chart, ChartArrow, ChartBox } from './chart';

export const [CHARACTER_WIDTH, LINE_HEIGHT, PADDING] = [7.3, 16, 8];
const MARGIN = 32;
/**
 * In a chart with more than SMALL_CHART boxes, an arrow that spans more than LONGEST_ARROW boxes becomes a link. Such
 * arrows would hide the others, and take seconds to route.
 */
const [SMALL_CHART, LONGEST_ARROW] = [40, 6];

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** `x` and `y` are the top left corner. */
  readonly boxes: readonly (ChartBox & Point & { readonly width: number; readonly height: number })[];
  readonly arrows: readonly (ChartArrow & { readonly points: readonly Point[] })[];
}

/** For each box, the arrow by which it is first reached, and its distance from a start box. */
function spanningTree({ boxes, arrows }: Chart): Map<number, { by?: ChartArrow; depth: number }> {
  const tree = new Map<number, { by?: ChartArrow; depth: number }>();
  boxes.forEach(({ kind }, index) => kind === 'start' && tree.set(index, { depth: 0 }));
  for (const [index, { depth }] of tree)
    for (const by of arrows) if (by.from === index && !tree.has(by.to)) tree.set(by.to, { by, depth: depth + 1 });
  return tree;
}

/** In a large chart, an arrow that runs far ends in a small box with its target's name, as on paper. */
function withLinks(chart: Chart): Chart {
  if (chart.boxes.length <= SMALL_CHART) return chart;
  const [boxes, tree] = [[...chart.boxes], spanningTree(chart)];
  const arrows = chart.arrows.map((arrow) => {
    const { from, to } = arrow;
    const rise = Math.abs((tree.get(from)?.depth ?? 0) - (tree.get(to)?.depth ?? 0));
    if (tree.get(to)?.by === arrow || Math.max(rise, Math.abs(from - to)) <= LONGEST_ARROW) return arrow;
    boxes.push({ kind: 'link', lines: boxes[to].lines.slice(0, 1), standsFor: to });
    return { ...arrow, to: boxes.length - 1 };
  });
  return { ...chart, boxes, arrows };
}

type PlacedBox = Drawing['boxes'][number];

function loopOn({ x, y, width, height }: PlacedBox): Point[] {
  const [side, far, top, bottom] = [x + width, x + width + 18, y + 8, y + height - 8];
  return [
    { x: side, y: bottom },
    { x: far, y: bottom },
    { x: far, y: top },
    { x: side, y: top },
  ];
}

/**
 * Routes an arrow from side to side. dagre aims at a box's middle, which takes a steep arrow through the boxes above
 * and below it.
 */
function sideToSide(from: PlacedBox, to: PlacedBox, points: readonly Point[]): readonly Point[] {
  if (from.x >= to.x) return points;
  const [start, end] = [
    { x: from.x + from.width, y: from.y + from.height / 2 },
    { x: to.x, y: to.y + to.height / 2 },
  ];
  const between = points.slice(1, -1);
  return [
    start,
    { x: between[0].x - 16, y: start.y },
    ...between,
    { x: between[between.length - 1].x + 16, y: end.y },
    end,
  ];
}

export function layOut(whole: Chart): Drawing {
  const { boxes, arrows, routine } = withLinks(whole);
  const graph = new Graph({ multigraph: true });
  graph.setGraph({
    rankdir: routine === undefined ? 'LR' : 'TB',
    nodesep: 24,
    ranksep: routine === undefined ? 64 : 36,
    marginx: MARGIN,
    marginy: MARGIN,
  });
  boxes.forEach(({ lines }, index) =>
    graph.setNode(String(index), {
      width: Math.ceil(Math.max(...lines.map(({ text }) => text.length)) * CHARACTER_WIDTH) + 2 * PADDING,
      height: lines.length * LINE_HEIGHT + PADDING,
    }),
  );
  const edges = arrows.map(({ from, to }, index) => ({ v: String(from), w: String(to), name: String(index) }));
  // Fall-through arrows weigh more, which keeps them straight. `loopOn` draws an arrow from a box to itself, so dagre
  // only has to leave room.
  edges.forEach((edge, index) =>
    graph.setEdge(edge, { weight: arrows[index].kind === 'yes' ? 1 : 2, width: edge.v === edge.w ? 40 : 0 }),
  );
  if (boxes.length > 0) layout(graph);
  const placed = boxes.map((box, index) => {
    const { x, y, width, height } = graph.node(String(index));
    return { ...box, x: x - width / 2, y: y - height / 2, width, height };
  });
  const routed = arrows.map((arrow, index) => {
    const [from, to, { points }] = [placed[arrow.from], placed[arrow.to], graph.edge(edges[index])];
    return {
      ...arrow,
      points: from === to ? loopOn(from) : routine === undefined ? sideToSide(from, to, points) : points,
    };
  });
  // dagre's own size leaves out the arrows.
  const corners = [
    ...placed.map(({ x, y, width, height }) => ({ x: x + width, y: y + height })),
    ...routed.flatMap(({ points }) => points),
  ];
  const furthest = (axis: keyof Point): number =>
    Math.ceil(corners.reduce((most, point) => Math.max(most, point[axis]), 0)) + MARGIN;
  return { width: furthest('x'), height: furthest('y'), boxes: placed, arrows: routed };
}
