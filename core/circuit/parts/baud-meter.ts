const MOST_EDGES = 64;
/** How far from a whole number of bits an edge may be. */
const JITTER = 0.1;

/**
 * Whether these edges, which start with a falling one, are valid frames at this bit time. `stop` is the index of the
 * first stop bit.
 */
function readsAsFrames(edges: readonly number[], bitTime: number, stop: number): boolean {
  let start = edges[0];
  return edges.every((time, index) => {
    const bits = (time - start) / bitTime;
    if (index % 2 === 1 || bits < stop + 1 - JITTER)
      return Math.abs(bits - Math.round(bits)) < JITTER && Math.round(bits) <= stop - 1 + (index % 2);
    start = time;
    return true;
  });
}

/** Finds the sender's bit time from the latest edges of a line that began high. */
export class BaudMeter {
  readonly state = { edges: new Float64Array(MOST_EDGES), count: 0 };

  /** `stop` is the index of the first stop bit in a frame. */
  constructor(private readonly stop: number) {}

  add(time: number): void {
    this.state.edges[this.state.count++ % MOST_EDGES] = time;
  }

  /**
   * Undefined unless exactly one bit time explains all the edges. A single pulse, for example, may be any number of
   * bits.
   */
  bitTime(): number | undefined {
    const { stop, state } = this;
    const first = Math.max(0, state.count - MOST_EDGES + (state.count % 2));
    const edges = Array.from({ length: state.count - first }, (_, index) => state.edges[(first + index) % MOST_EDGES]);
    // A high pulse may hold a pause between frames, but a low one is always whole bits.
    const lows = edges.flatMap((time, index) => (index % 2 === 1 ? time - edges[index - 1] : []));
    const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
    const shortest = Math.min(...lows);
    const candidates = Array.from({ length: lows.length > 0 ? stop : 0 }, (_, index) => {
      const bits = lows.map((low) => Math.round((low * (index + 1)) / shortest));
      return sum(lows) / sum(bits);
    });
    // Once older edges have been dropped, the first edge that is kept may lie inside a frame, so try several starts.
    const starts = Array.from({ length: first > 0 ? Math.ceil(stop / 2) : 1 }, (_, fall) => edges.slice(2 * fall));
    const fitting = candidates.filter((time) => time > 0 && starts.some((rest) => readsAsFrames(rest, time, stop)));
    return fitting.length === 1 ? fitting[0] : undefined;
  }
}
