import { BUSY, FORGOTTEN } from '../../../core/emulator/signal-trace';
import { FLOATING } from '../../../core/devices/signals';
import type { BoardState, Lane } from '../../../debugger/protocol';

export const NAME_WIDTH = 52;
export const LANE_HEIGHT = 26;
const AXIS_HEIGHT = 20;
const TICK_SPACING = 90;

/** Maps between seconds and the canvas's x. */
export class TimeScale {
  constructor(
    readonly from: number,
    readonly to: number,
    readonly width: number,
  ) {}

  /** A margin at the right keeps an edge of this very moment in sight. */
  get plotWidth(): number {
    return this.width - NAME_WIDTH - 6;
  }

  x(seconds: number): number {
    return NAME_WIDTH + ((seconds - this.from) / (this.to - this.from)) * this.plotWidth;
  }

  seconds(x: number): number {
    return this.from + ((x - NAME_WIDTH) / this.plotWidth) * (this.to - this.from);
  }
}

/** The theme's colours, as board.css names them. */
function colour(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`);
}

function line(context: CanvasRenderingContext2D, x: number, top: number, bottom: number): void {
  context.fillRect(Math.round(x), top, 1, bottom - top);
}

function drawAxis(context: CanvasRenderingContext2D, scale: TimeScale, height: number): void {
  const rough = ((scale.to - scale.from) * TICK_SPACING) / scale.plotWidth;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const [unit, name] = scale.to >= 1 ? [1, 's'] : scale.to >= 1e-3 ? [1e-3, 'ms'] : [1e-6, 'µs'];
  const digits = Math.max(0, Math.ceil(-Math.log10(step / unit) - 1e-9));
  for (let tick = Math.ceil(scale.from / step); tick * step < scale.to; tick++) {
    const x = scale.x(tick * step);
    context.fillStyle = colour('grid');
    line(context, x, 0, height - 4);
    context.fillStyle = colour('quiet');
    const label = `${((tick * step) / unit).toFixed(digits)} ${name}`;
    // A number that the edge cuts short would read as another.
    if (x + 4 + context.measureText(label).width <= scale.width)
      context.fillText(label, x + 4, height - AXIS_HEIGHT / 2);
  }
}

function drawLane(
  context: CanvasRenderingContext2D,
  scale: TimeScale,
  { name, points }: Lane,
  top: number,
  now: number,
): void {
  const [high, low] = [top + 6, top + LANE_HEIGHT - 5];
  context.fillStyle = colour('text');
  context.fillText(name, 6, top + LANE_HEIGHT / 2 + 1);
  context.fillStyle = colour(/^(INT|SLEEP)/.test(name) ? 'activity' : 'trace');
  for (let index = 0; index < points.length; index += 2) {
    const level = points[index + 1];
    const left = Math.round(scale.x(points[index]));
    const width = Math.max(1, Math.round(scale.x(points[index + 2] ?? Math.min(now, scale.to))) - left);
    context.globalAlpha = level === BUSY ? 0.7 : level === FORGOTTEN ? 0.08 : 0.18;
    if (level === 1 || level === BUSY || level === FORGOTTEN) context.fillRect(left, high, width, low - high + 1);
    context.globalAlpha = level === FLOATING ? 0.5 : 1;
    if (level <= FLOATING)
      context.fillRect(left, level === FLOATING ? Math.round((high + low) / 2) : level === 1 ? high : low, width, 1);
    if (index > 0) line(context, left, high, low + 1);
  }
  context.globalAlpha = 1;
}

export function drawTraces(
  canvas: HTMLCanvasElement,
  state: BoardState,
  scale: TimeScale,
  cursors: readonly number[],
): void {
  const height = Math.max(1, state.lanes.length) * LANE_HEIGHT + AXIS_HEIGHT;
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(scale.width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = canvas.getContext('2d');
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  context.textBaseline = 'middle';
  drawAxis(context, scale, height);
  state.lanes.forEach((lane, index) => drawLane(context, scale, lane, index * LANE_HEIGHT, state.now));
  context.fillStyle = colour('quiet');
  if (state.lanes.length === 0) context.fillText('No pin has been used yet.', NAME_WIDTH + 8, LANE_HEIGHT / 2);
  context.fillStyle = colour('cursor');
  cursors.forEach((seconds, index) => {
    if (seconds < scale.from || seconds > scale.to) return;
    line(context, scale.x(seconds), 0, height - AXIS_HEIGHT);
    context.fillText('AB'[index], scale.x(seconds) + 3, 6);
  });
}
