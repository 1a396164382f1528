import { HexError, type TextLine } from './records';

// What `srec_cat -hex-dump` prints. A byte that the image lacks is blank in its column, and an empty row is left out.

const ROW = /^([\da-f]{4,8}): ((?:[\da-f]{2} | {3})+) #/i;

export const hasColumnRows = (lines: readonly TextLine[]): boolean =>
  lines.filter(({ text }) => ROW.test(text)).length * 2 > lines.length;

export interface PlacedByte {
  readonly line: number;
  readonly address: number;
  readonly byte: number;
}

export function readColumnRows(lines: readonly TextLine[]): PlacedByte[] {
  const width = lines.map(({ text }) => ROW.exec(text)?.[2].length).find(Boolean);
  return lines.flatMap(({ line, text }) => {
    const [, address, cells] = ROW.exec(text) ?? [];
    if (!/^[\da-f]{4,8}:|[\da-f]{2} [\da-f]{2} /i.test(text)) return [];
    if (address === undefined || cells.length !== width)
      throw new HexError(line, 'The bytes of this row are not in their columns.');
    return (cells.match(/.../g) ?? []).flatMap((cell, column) =>
      cell.trim() === '' ? [] : [{ line, address: parseInt(address, 16) + column, byte: parseInt(cell, 16) }],
    );
  });
}
