import { fontA00 } from '@wokwi/elements/dist/esm/lcd1602-font-a00';
import { html, nothing, svg, type TemplateResult } from 'lit';
import type { LcdView } from '../../../core/circuit/views';

const [DOTS_ACROSS, DOTS_DOWN] = [5, 8];
/** Codes 8 to 15 show the same characters as 0 to 7. */
const [OWN_CODES, OWN_GLYPHS] = [16, 8];

// In millimetres, as on a common module.
const DOT = { width: 0.55, height: 0.65, across: 0.6, down: 0.7 };
const CELL = { width: 2.95, height: 5.55, across: 3.55, down: 5.95 };
const MARGIN = 0.6;

const indexes = (length: number): number[] => Array.from({ length }, (_, index) => index);

function box(x: number, y: number, width: number, height: number): string {
  return `M${x.toFixed(2)} ${y.toFixed(2)}h${width}v${height}h${-width}z`;
}

/** The controller has the leftmost dot in bit 4, and Wokwi's font has it in bit 0. */
function isDark({ glyphs }: LcdView, code: number, row: number, dot: number): boolean {
  const bits =
    code < OWN_CODES
      ? glyphs[(code % OWN_GLYPHS) * DOTS_DOWN + row] >> (DOTS_ACROSS - 1 - dot)
      : fontA00[code * DOTS_DOWN + row] >> dot;
  return (bits & 1) === 1;
}

/** A character display of any size, with the program's own characters. */
export function lcdPicture(view: LcdView): TemplateResult {
  const { columns, text, codes, cursorAt, cursor, blink } = view;
  const cells = codes.map((code, index) => ({
    code,
    x: MARGIN + (index % columns) * CELL.across,
    y: MARGIN + Math.floor(index / columns) * CELL.down,
  }));
  const dots = cells.flatMap(({ code, x, y }) =>
    indexes(DOTS_DOWN).flatMap((row) =>
      indexes(DOTS_ACROSS)
        .filter((dot) => isDark(view, code, row, dot))
        .map((dot) => box(x + dot * DOT.across, y + row * DOT.down, DOT.width, DOT.height)),
    ),
  );
  const wholeCell = ({ x, y }: { x: number; y: number }): string => box(x, y, CELL.width, CELL.height);
  const at = cells.find((_, index) => index === cursorAt);
  const width = 2 * MARGIN + (columns - 1) * CELL.across + CELL.width;
  const height = 2 * MARGIN + (text.length - 1) * CELL.down + CELL.height;
  return html`<svg
    class="lcd"
    role="img"
    aria-label=${text.join('\n')}
    width="${width}mm"
    height="${height}mm"
    viewBox="0 0 ${width} ${height}"
  >
    <path class="cells" d=${cells.map(wholeCell).join('')} />
    <path class="dots" d=${dots.join('')} />
    ${at && blink ? svg`<path class="blink" d=${wholeCell(at)} />` : nothing}
    ${at && cursor ? svg`<path d=${box(at.x, at.y + CELL.height - DOT.height, CELL.width, DOT.height)} />` : nothing}
  </svg>`;
}
