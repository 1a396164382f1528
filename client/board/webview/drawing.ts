import { BUSY, FORGOTTEN } from '../../../core/emulator/signal-trace';
import { FLOATING } from '../../../core/devices/signals';
import type { BoardState, LaneItem, Lane } from '../../../debugger/protocol';
import { colour, shortened } from './canvas-helpers';
import { drawPlot, PLOT_HEIGHT } from './plotting';
import type { TimeScale } from './time-scale';

const [NAME_WIDTH, LABELLED_WIDTH] = [52, 140];
export const LANE_HEIGHT = 26;
const AXIS_HEIGHT = 20;
const TICK_SPACING = 90;

/** Where the traces start, after the names of the lanes. */
export function leftOf(state: BoardState | undefined): number {
  return state?.parts.length || state?.plots.length ? LABELLED_WIDTH : NAME_WIDTH;
}

/** The y at which the lanes start. The plots come above them, with a time axis of their own. */
export function lanesTop(state: BoardState | undefined): number {
  return state?.plots.length ? state.plots.length * PLOT_HEIGHT + AXIS_HEIGHT : 0;
}

function line(context: CanvasRenderingContext2D, x: number, top: number, bottom: number): void {
  context.fillRect(Math.round(x), top, 1, bottom - top);
}

function drawAxis(context: CanvasRenderingContext2D, scale: TimeScale, top: number, height: number): void {
  const rough = ((scale.to - scale.from) * TICK_SPACING) / scale.plotWidth;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const [unit, name] = scale.to >= 1 ? [1, 's'] : scale.to >= 1e-3 ? [1e-3, 'ms'] : [1e-6, 'µs'];
  const digits = Math.max(0, Math.ceil(-Math.log10(step / unit) - 1e-9));
  for (let tick = Math.ceil(scale.from / step); tick * step < scale.to; tick++) {
    const x = scale.x(tick * step);
    context.fillStyle = colour('grid');
    line(context, x, top, height - 4);
    context.fillStyle = colour('quiet');
    const label = `${((tick * step) / unit).toFixed(digits)} ${name}`;
    // Leave out a label that the edge would cut short, since it would read as a different number.
    if (x + 4 + context.measureText(label).width <= scale.width)
      context.fillText(label, x + 4, height - AXIS_HEIGHT / 2);
  }
}

/** Draws what a part decoded from the wire above, each frame in a box. */
function drawFrames(
  context: CanvasRenderingContext2D,
  scale: TimeScale,
  frames: readonly LaneItem[],
  top: number,
): void {
  const middle = top + LANE_HEIGHT / 2 + 1;
  for (const { from, to, text } of frames) {
    const left = Math.max(scale.left, scale.x(from));
    const width = Math.max(1, scale.x(to) - left - 1);
    context.fillStyle = colour('activity');
    context.globalAlpha = width > 4 ? 0.35 : 1;
    context.fillRect(left, top + 5, width, LANE_HEIGHT - 9);
    context.globalAlpha = 1;
    context.fillStyle = colour('text');
    // The first word, which is the byte, may fit where the whole does not.
    const fitting = [text, text.split(' ')[0]].find((label) => context.measureText(label).width + 4 <= width);
    if (fitting) context.fillText(fitting, left + (width - context.measureText(fitting).width) / 2, middle);
    else if (from === to && isRoomy(scale, frames)) context.fillText(text, left - 3, top + 2);
  }
}

/** Whether there is room for the S and P of I2C starts and stops, judging by how wide a byte is drawn. */
function isRoomy(scale: TimeScale, frames: readonly LaneItem[]): boolean {
  return frames.some(({ from, to, text }) => text !== '' && scale.x(to) - scale.x(from) > 16);
}

function drawName(
  context: CanvasRenderingContext2D,
  { left }: TimeScale,
  { name, label, frames }: Lane,
  top: number,
): void {
  const middle = top + LANE_HEIGHT / 2 + 1;
  const start = frames ? NAME_WIDTH - 12 : 6;
  context.fillStyle = colour(frames ? 'activity' : 'text');
  context.fillText(name, start, middle, left - start - 4);
  context.fillStyle = colour('quiet');
  const shown = shortened(context, label, left - NAME_WIDTH + 8);
  context.fillText(shown, Math.max(NAME_WIDTH - 12, 10 + context.measureText(name).width), middle);
}

function drawLane(
  context: CanvasRenderingContext2D,
  scale: TimeScale,
  { name, points }: Lane,
  top: number,
  now: number,
): void {
  const [high, low] = [top + 6, top + LANE_HEIGHT - 5];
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
  const top = lanesTop(state);
  const height = top + Math.max(1, state.lanes.length) * LANE_HEIGHT + AXIS_HEIGHT;
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(scale.width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = canvas.getContext('2d');
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  context.textBaseline = 'middle';
  if (top > 0) drawAxis(context, scale, 0, top);
  drawAxis(context, scale, top, height);
  state.plots.forEach((plot, index) => drawPlot(context, scale, plot, index * PLOT_HEIGHT, state.now));
  state.lanes.forEach((lane, index) => {
    drawName(context, scale, lane, top + index * LANE_HEIGHT);
    if (lane.frames) drawFrames(context, scale, lane.frames, top + index * LANE_HEIGHT);
    else drawLane(context, scale, lane, top + index * LANE_HEIGHT, state.now);
  });
  context.fillStyle = colour('quiet');
  if (state.lanes.length === 0) context.fillText('No pin has been used yet.', scale.left + 8, top + LANE_HEIGHT / 2);
  context.fillStyle = colour('cursor');
  cursors.forEach((seconds, index) => {
    if (seconds < scale.from || seconds > scale.to) return;
    line(context, scale.x(seconds), 0, height - AXIS_HEIGHT);
    context.fillText('AB'[index], scale.x(seconds) + 3, 6);
  });
}
