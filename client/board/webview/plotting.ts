import type { BoardPlot } from '../../../debugger/protocol';
import { colour, shortened } from './canvas-helpers';
import type { TimeScale } from './time-scale';

export const PLOT_HEIGHT = 58;
const MARGIN = 8;
const STRIDE = 3;
/** A plot of volts spans at least this much, so that a few millivolts of noise do not look like a signal. */
const LEAST_VOLTS = 0.5;

/** Four significant digits, or all the digits of a whole number. */
const figure = (value: number): string => String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
const withUnit = (value: number, { unit }: BoardPlot): string => `${figure(value)} ${unit}`.trim();

/** The least and the most that are in view. */
function extentOf({ points }: BoardPlot): [least: number, most: number] | undefined {
  const values = points.filter((value, index): value is number => index % STRIDE > 0 && value !== null);
  return values.length > 0 ? [Math.min(...values), Math.max(...values)] : undefined;
}

function widened([least, most]: [number, number]): [number, number] {
  const from = Math.max(0, Math.min(least, (least + most - LEAST_VOLTS) / 2));
  return [Math.floor(10 * from) / 10, Math.ceil(10 * Math.max(most, from + LEAST_VOLTS)) / 10];
}

/** Describes a plot in words, for a screen reader. */
export function describePlot(plot: BoardPlot): string {
  const extent = extentOf(plot);
  return `${plot.name} ${extent ? `from ${figure(extent[0])} to ${withUnit(extent[1], plot)}` : 'has no value'}`;
}

function drawCurve(
  context: CanvasRenderingContext2D,
  scale: TimeScale,
  { points, isSmooth }: BoardPlot,
  y: (value: number) => number,
  now: number,
): void {
  const xOf = (seconds: number): number => scale.x(Math.max(scale.from, Math.min(seconds, scale.to)));
  context.beginPath();
  let isDown = false;
  for (let index = 0; index < points.length; index += STRIDE) {
    const [time, least, most] = [points[index] ?? 0, points[index + 1], points[index + 2]];
    if (least === null || most === null) {
      isDown = false;
      continue;
    }
    const [left, right] = [xOf(time), xOf(points[index + STRIDE] ?? now)];
    const middle = y((least + most) / 2);
    if (least < most) context.fillRect(left, y(most), Math.max(1, right - left), y(least) - y(most));
    context[isDown ? 'lineTo' : 'moveTo'](left, middle);
    if (!isSmooth || index + STRIDE === points.length) context.lineTo(right, middle);
    isDown = true;
  }
  context.stroke();
}

/** Draws a plot, scaled so that the values in view fill its height. The two figures beside it give that range. */
export function drawPlot(
  context: CanvasRenderingContext2D,
  scale: TimeScale,
  plot: BoardPlot,
  top: number,
  now: number,
): void {
  const [high, low] = [top + MARGIN, top + PLOT_HEIGHT - MARGIN];
  context.fillStyle = colour('grid');
  context.fillRect(0, top + PLOT_HEIGHT - 1, scale.width, 1);
  context.fillStyle = colour('text');
  const label = plot.value === null ? '' : withUnit(plot.value, plot);
  const room = scale.left - 18 - context.measureText(label).width;
  const name = shortened(context, plot.name, room);
  context.fillText(name, 6, top + PLOT_HEIGHT / 2);
  context.fillStyle = context.strokeStyle = colour('plot');
  context.fillText(label, 12 + context.measureText(name).width, top + PLOT_HEIGHT / 2);
  const extent = extentOf(plot);
  if (!extent) return;
  const [least, most] = plot.unit === 'V' ? widened(extent) : extent;
  const y = (value: number): number =>
    most > least ? low - ((value - least) / (most - least)) * (low - high) : (low + high) / 2;
  context.lineWidth = 1.5;
  context.lineJoin = 'round';
  drawCurve(context, scale, plot, y, now);
  if (most === least) return;
  context.fillStyle = colour('quiet');
  context.textAlign = 'right';
  context.fillText(figure(most), scale.left - 5, high);
  context.fillText(figure(least), scale.left - 5, low);
  context.textAlign = 'left';
}
