import { formatDuration, formatFrequency } from '../../../core/text/quantities';
import type { BoardQuery, BoardState, Lane } from '../../../debugger/protocol';
import { byId, setText } from './dom';
import { drawTraces, LANE_HEIGHT, lanesTop, leftOf } from './drawing';
import { describePlot } from './plotting';
import { TimeScale } from './time-scale';

const [SHORTEST_SPAN, LONGEST_SPAN] = [1e-5, 1e6];
const SNAP_PIXELS = 8;
const DRAG_PIXELS = 4;
const SPOKEN_FRAMES = 40;

const edgesOf = ({ points }: Lane): number[] => points.filter((_, index) => index > 0 && index % 2 === 0);

const summaryOf = (lane: Lane): string =>
  lane.frames
    ?.slice(-SPOKEN_FRAMES)
    .map(({ text }) => text || '…')
    .join('; ') ?? String(edgesOf(lane).length);

/** The window on emulated time, and the two cursors in it. */
export class Analyser {
  private readonly canvas = byId<HTMLCanvasElement>('traces');
  private readonly follow = byId<HTMLInputElement>('follow');
  private readonly allLanes = byId<HTMLInputElement>('all-lanes');
  private span = 2;
  /** The window's end while it does not follow the present. */
  private end = 0;
  /**
   * The window grows to fit the whole run. The adapter then picks the span, since only it knows how far the run has
   * come.
   */
  private fitsRun = false;
  private cursors: number[] = [];
  /** The moments of the latest two clicks. A running trace has moved on by the second click of a double click. */
  private clicked = [0, 0];
  private state: BoardState | undefined;

  /** `changed` asks for the traces of a new window, and `travel` takes the debugger to a moment. */
  constructor(
    private readonly changed: () => void,
    private readonly travel: (seconds: number) => void,
  ) {
    byId('zoom-in').onclick = () => this.zoom(0.5);
    byId('zoom-out').onclick = () => this.zoom(2);
    byId('fit').onclick = () => {
      this.fitsRun = this.follow.checked = true;
      changed();
    };
    this.follow.onchange = () => {
      this.fitsRun = false;
      changed();
    };
    this.allLanes.onchange = changed;
    this.canvas.onkeydown = (event) => this.onKey(event);
    this.canvas.onpointerdown = (event) => this.onPress(event);
    this.canvas.ondblclick = ({ offsetX }) => offsetX >= this.scale.left && this.travelTo(this.clicked[0]);
    this.canvas.addEventListener('wheel', (event) => this.onWheel(event), { passive: false });
  }

  /** Resets the view for the next program. */
  reset(): void {
    this.follow.checked = true;
    this.cursors = [];
  }

  query(): BoardQuery {
    return {
      span: this.fitsRun ? null : this.span,
      end: this.follow.checked ? null : this.end,
      columns: this.isFolded ? 1 : Math.max(100, this.canvas.clientWidth - leftOf(this.state)),
      allLanes: this.allLanes.checked,
    };
  }

  show(state: BoardState): void {
    this.state = state;
    if (this.follow.checked) this.end = state.to;
    if (this.fitsRun) this.span = state.to - state.from;
    if (this.isFolded) return;
    drawTraces(this.canvas, state, this.scale, this.cursors);
    const changes = `Changes in view. ${state.lanes.map((lane) => `${lane.name}: ${summaryOf(lane)}`).join(', ')}`;
    this.canvas.ariaLabel = [changes, ...state.plots.map(describePlot)].join('. ');
    setText(byId('span'), formatDuration(this.span));
    const interval = Math.abs(this.cursors[1] - this.cursors[0]);
    const measure =
      this.cursors.length < 2
        ? `Click to place cursor ${'AB'[this.cursors.length]}.`
        : `A to B: ${formatDuration(interval)}${interval > 0 ? ` (${formatFrequency(1 / interval)})` : ''}`;
    setText(byId('measure'), measure);
  }

  /** While the section is folded, nothing is drawn and only one column is requested. */
  private get isFolded(): boolean {
    return !byId<HTMLDetailsElement>('analyser-section').open;
  }

  private get scale(): TimeScale {
    return new TimeScale(
      this.state?.from ?? 0,
      this.state?.to ?? this.span,
      leftOf(this.state),
      Math.max(2 * leftOf(this.state), this.canvas.clientWidth),
    );
  }

  /** `anchor` is the place that stays still, from 0 at the left to 1 at the right. */
  private zoom(factor: number, anchor = this.follow.checked ? 1 : 0.5): void {
    const span = Math.min(LONGEST_SPAN, Math.max(SHORTEST_SPAN, this.span * factor));
    this.end += (span - this.span) * (1 - anchor);
    this.span = span;
    this.fitsRun = false;
    this.changed();
  }

  private panTo(end: number): void {
    this.fitsRun = this.follow.checked = false;
    this.end = Math.max(this.span, Math.min(end, Math.max(this.state?.now ?? 0, this.state?.to ?? 0)));
    this.changed();
  }

  private placeCursor(seconds: number): void {
    this.cursors = this.cursors.length === 1 ? [this.cursors[0], seconds] : [seconds];
    // Stop following the present, so that what is being measured does not scroll away.
    this.panTo(this.end);
  }

  private travelTo(seconds: number | undefined): void {
    if (seconds === undefined) return;
    this.cursors = [Math.max(0, Math.min(seconds, this.state?.now ?? 0))];
    this.travel(this.cursors[0]);
  }

  private onWheel(event: WheelEvent): void {
    event.preventDefault();
    const { deltaX, deltaY, shiftKey, offsetX } = event;
    const width = this.scale.plotWidth;
    if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY))
      return this.panTo(this.end + ((deltaX || deltaY) / width) * this.span);
    if (!this.state?.running) this.follow.checked = false;
    this.zoom(1.002 ** deltaY, this.follow.checked ? 1 : Math.max(0, offsetX - this.scale.left) / width);
  }

  private onPress({ pointerId, offsetX: startX, offsetY }: PointerEvent): void {
    const { canvas, scale, end } = this;
    const lane = this.state?.lanes[Math.floor((offsetY - lanesTop(this.state)) / LANE_HEIGHT)];
    let dragged = false;
    canvas.setPointerCapture(pointerId);
    canvas.onpointermove = ({ offsetX }) => {
      dragged ||= Math.abs(offsetX - startX) > DRAG_PIXELS;
      if (dragged) this.panTo(end + scale.seconds(startX) - scale.seconds(offsetX));
    };
    canvas.onlostpointercapture = () => {
      canvas.onpointermove = null;
      if (dragged || startX < scale.left) return;
      const distance = (seconds: number): number => Math.abs(scale.x(seconds) - startX);
      const near = (lane ? edgesOf(lane) : [])
        .filter((edge) => distance(edge) <= SNAP_PIXELS)
        .sort((left, right) => distance(left) - distance(right));
      this.clicked = [this.clicked[1], near[0] ?? scale.seconds(startX)];
      this.placeCursor(this.clicked[1]);
    };
  }

  /** Enter puts a cursor on the next edge in view. */
  private onKey(event: KeyboardEvent): void {
    const after = this.cursors.at(-1) ?? -Infinity;
    const edges = (this.state?.lanes ?? []).flatMap(edgesOf).sort((left, right) => left - right);
    const actions: Readonly<Record<string, (() => void) | undefined>> = {
      '+': () => this.zoom(0.5),
      '=': () => this.zoom(0.5),
      '-': () => this.zoom(2),
      ArrowLeft: () => this.panTo(this.end - this.span / 5),
      ArrowRight: () => this.panTo(this.end + this.span / 5),
      Enter: () => this.placeCursor(edges.find((edge) => edge > after) ?? edges.at(0) ?? this.scale.from),
      g: () => this.travelTo(this.cursors.at(-1)),
      G: () => this.travelTo(this.cursors.at(-1)),
      Escape: () => (this.cursors = []),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]?.();
  }
}
