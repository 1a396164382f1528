import { fontA00 } from '@wokwi/elements/dist/esm/lcd1602-font-a00';
import { LCD1602Element } from '@wokwi/elements/dist/esm/lcd1602-element';
import type { TemplateResult } from 'lit';
import type { LcdView } from '../../../core/circuit/views';

const GLYPH_BYTES = 64;

/** The font has the leftmost dot in bit 0. */
const mirrored = (row: number): number =>
  [4, 3, 2, 1, 0].reduce((all, bit, dot) => all | (((row >> bit) & 1) << dot), 0);

/** Wokwi's LCD, in any size and with the program's own characters. */
class Lcd extends LCD1602Element {
  private shown = '';
  private unstyled: TemplateStringsArray | undefined;

  set view(view: LcdView) {
    const key = JSON.stringify(view);
    if (key === this.shown) return;
    this.shown = key;
    const { columns, text, codes, glyphs, cursorAt, cursor, blink } = view;
    // Codes 8 to 15 show the same characters as 0 to 7.
    const font = fontA00.map((row, index) => (index < 2 * GLYPH_BYTES ? mirrored(glyphs[index % GLYPH_BYTES]) : row));
    this.numCols = columns;
    this.numRows = text.length;
    Object.assign(this, { font, cursor, blink, pins: 'none', screenOnly: true, characters: Uint8Array.from(codes) });
    this.cursorX = cursorAt % columns;
    this.cursorY = Math.floor(cursorAt / columns);
  }

  /** Its one inline style is for the names of pins, which are left out. The content security policy would refuse it. */
  override render(): TemplateResult<1> {
    const picture = super.render();
    this.unstyled ??= Object.assign(
      picture.strings.map((text) => text.replace(/ style="[^"]*"/, '')),
      { raw: [] },
    );
    return { ...picture, strings: this.unstyled };
  }
}

customElements.define('st6-lcd', Lcd);
