import type { ChartArrow, ChartBox } from './chart';
import { type Drawing, LINE_HEIGHT, PADDING, type Point } from './layout';

// The colours are attributes, which every SVG viewer reads. In the editor a style sheet overrides them with the theme's
// colours.

const INK = '#1f1f1f';
const BOX_COLOURS: Readonly<Record<ChartBox['kind'], string>> = {
  start: '#005fb8',
  plain: '#767676',
  end: '#005fb8',
  link: '#767676',
};
const ARROW_COLOURS: Readonly<Record<ChartArrow['kind'], string>> = {
  plain: '#616161',
  yes: '#2e7d32',
  no: '#c62828',
  jump: '#616161',
};

/** XML cannot hold control characters, even as references. */
function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const round = (value: number): number => Math.round(value * 10) / 10;
const at = ({ x, y }: Point): string => `${round(x)},${round(y)}`;

function boxSvg({ kind, lines, x, y, width, height }: Drawing['boxes'][number], index: number): string {
  const frame = `<rect width="${width}" height="${height}" rx="${kind === 'plain' ? 2 : 10}" fill="#ffffff" stroke="${BOX_COLOURS[kind]}" stroke-width="${kind === 'start' ? 2 : 1}"${kind === 'link' ? ' stroke-dasharray="4 3"' : ''}/>`;
  const texts = lines.map(
    ({ text, isName }, row) =>
      `<text data-line="${row}" x="${PADDING}" y="${(row + 1) * LINE_HEIGHT}" fill="${INK}"${isName ? ' class="name" font-weight="bold"' : ''}>${escaped(text)}</text>`,
  );
  return `<g class="box ${kind}" data-box="${index}" transform="translate(${at({ x, y })})">${frame}${texts.join('')}</g>`;
}

function arrowSvg({ kind, points }: Drawing['arrows'][number]): string {
  const [first, second] = points;
  const [before, tip] = points.slice(-2);
  const between = (one: Point, other: Point): Point => ({ x: (one.x + other.x) / 2, y: (one.y + other.y) / 2 });
  const bends = points.slice(1, -1).map((point, index) => `Q${at(point)} ${at(between(point, points[index + 2]))}`);
  const angle = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  const colour = ARROW_COLOURS[kind];
  const line = `<path class="line" d="M${at(first)}L${at(between(first, second))}${bends.join('')}L${at(tip)}" fill="none" stroke="${colour}"${kind === 'jump' ? ' stroke-dasharray="5 3"' : ''}/>`;
  const head = `<path class="head" d="M0,0L-8,-4L-8,4Z" fill="${colour}" transform="translate(${at(tip)}) rotate(${round(angle)})"/>`;
  const word = between(first, second);
  const label =
    kind === 'yes' || kind === 'no'
      ? `<text x="${round(word.x + 6)}" y="${round(word.y + 4)}" font-size="10" fill="${colour}">${kind}</text>`
      : '';
  return `<g class="arrow ${kind}">${line}${head}${label}</g>`;
}

export function svgOf({ width, height, boxes, arrows }: Drawing, title: string): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Consolas, Menlo, 'DejaVu Sans Mono', monospace" font-size="12" aria-label="${escaped(title)}">`,
    `<rect class="paper" width="${width}" height="${height}" fill="#ffffff"/>`,
    ...arrows.map(arrowSvg),
    ...boxes.map(boxSvg),
    '</svg>\n',
  ].join('\n');
}
