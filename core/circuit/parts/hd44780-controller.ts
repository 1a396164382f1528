import type { LcdView } from '../views';
import { characterOfCode } from './rom-a00';

const [DISPLAY_BYTES, GLYPH_BYTES] = [80, 64];
const LINE_BYTES = DISPLAY_BYTES / 2;
const SECOND_LINE = 0x40;
const SET_ADDRESS = 0x80;
const BLANK = 0x20;
const [LONG_SECONDS, SHORT_SECONDS] = [1.52e-3, 37e-6];

const wrap = (value: number, size: number): number => ((value % size) + size) % size;

/** The memories and commands of an HD44780, apart from its bus. */
export class Controller {
  readonly state = {
    display: new Uint8Array(DISPLAY_BYTES).fill(BLANK),
    glyphs: new Uint8Array(GLYPH_BYTES),
    address: 0,
    inGlyphs: false,
    step: 1,
    scrolls: false,
    /** How far the text has moved to the left. */
    shift: 0,
    on: false,
    cursor: false,
    blink: false,
    eightBits: true,
    twoLines: false,
    lastCommand: 0,
  };

  /** Writes a command or a data byte. Returns for how many seconds the controller is then busy. */
  write(isData: boolean, byte: number): number {
    const { state } = this;
    if (!isData) {
      this.command((state.lastCommand = byte));
      return byte >= 1 && byte <= 3 ? LONG_SECONDS : SHORT_SECONDS;
    }
    if (state.inGlyphs) state.glyphs[state.address] = byte;
    else state.display[this.index] = byte;
    if (state.scrolls && !state.inGlyphs) this.scroll(state.step);
    return this.advance();
  }

  /** The byte at the address. */
  get data(): number {
    const { inGlyphs, glyphs, display, address } = this.state;
    return inGlyphs ? glyphs[address] : display[this.index];
  }

  /** Moves the address on, as after a read or a write. Returns for how many seconds it is then busy. */
  advance(step = this.state.step): number {
    const { state } = this;
    const index = wrap(this.index + step, DISPLAY_BYTES);
    if (state.inGlyphs) state.address = wrap(state.address + step, GLYPH_BYTES);
    else state.address = state.twoLines && index >= LINE_BYTES ? SECOND_LINE + index - LINE_BYTES : index;
    return SHORT_SECONDS;
  }

  /**
   * Whether data would now go to the second line. In one-line mode, that is only assumed just after a command has set
   * the address to 40h.
   */
  get isAtSecondLine(): boolean {
    const { inGlyphs, twoLines, address, lastCommand } = this.state;
    return !inGlyphs && address >= SECOND_LINE && (twoLines || lastCommand === SET_ADDRESS + SECOND_LINE);
  }

  /** A `split` module has two lines side by side in its one row. */
  view(columns: number, rows: number, split: boolean): LcdView {
    const width = split ? columns / 2 : columns;
    const { display, glyphs, on, cursor, blink, inGlyphs } = this.state;
    const cells = Array.from({ length: columns * rows }, (_, cell) =>
      on ? this.indexShownAt(Math.floor(cell / width), cell % width, width) : undefined,
    );
    const codes = cells.map((index) => (index === undefined ? BLANK : display[index]));
    const text = Array.from({ length: rows }, (_, row) =>
      codes
        .slice(row * columns, (row + 1) * columns)
        .map(characterOfCode)
        .join('')
        .replace(/ +$/, ''),
    );
    const cursorAt = inGlyphs ? -1 : cells.indexOf(this.index);
    return { type: 'hd44780', columns, text, codes, glyphs: [...glyphs], cursorAt, cursor, blink };
  }

  /** The index in the display's memory that the current address selects. */
  private get index(): number {
    const { address, twoLines } = this.state;
    if (!twoLines) return address % DISPLAY_BYTES;
    return ((address & SECOND_LINE ? LINE_BYTES : 0) + (address & (SECOND_LINE - 1))) % DISPLAY_BYTES;
  }

  /** The index of the character shown at a position. The third and fourth rows continue the first and the second. */
  private indexShownAt(row: number, column: number, columns: number): number | undefined {
    const { shift, twoLines } = this.state;
    const along = (row >> 1) * columns + column + shift;
    if (twoLines) return (row & 1) * LINE_BYTES + (along % LINE_BYTES);
    return row & 1 ? undefined : along % DISPLAY_BYTES;
  }

  private scroll(step: number): void {
    this.state.shift = wrap(this.state.shift + step, DISPLAY_BYTES);
  }

  /** The highest bit that is set names the command. */
  private command(byte: number): void {
    const { state } = this;
    const bit = (number: number): boolean => ((byte >> number) & 1) === 1;
    if (bit(7)) Object.assign(state, { address: byte & 0x7f, inGlyphs: false });
    else if (bit(6)) Object.assign(state, { address: byte & 0x3f, inGlyphs: true });
    else if (bit(5)) Object.assign(state, { eightBits: bit(4), twoLines: bit(3) });
    else if (bit(4) && bit(3)) this.scroll(bit(2) ? -1 : 1);
    else if (bit(4)) this.advance(bit(2) ? 1 : -1);
    else if (bit(3)) Object.assign(state, { on: bit(2), cursor: bit(1), blink: bit(0) });
    else if (bit(2)) Object.assign(state, { step: bit(1) ? 1 : -1, scrolls: bit(0) });
    else if (byte !== 0) Object.assign(state, { address: 0, inGlyphs: false, shift: 0 });
    if (byte !== 1) return;
    state.display.fill(BLANK);
    state.step = 1;
  }
}
