import type { SourceMap } from '../core/assembler/source-map';
import { hex } from '../core/text/numbers';
import type { Span } from '../core/text/source-file';

/** Where a line of an image's listing is in ROM. Both are undefined for a line above the code, or after it. */
export interface RomPlace {
  readonly address: number | undefined;
  /** The nearest label at or above the line. */
  readonly label: string | undefined;
}

export function romPlaceOf(map: SourceMap, { file, line }: Span): RomPlace {
  const statement = map.statementsOnLine(file, line).find(({ size }) => size > 0);
  const above =
    statement && map.assembly.statements.slice(0, statement.index + 1).findLast(({ syntax }) => syntax.label);
  return { address: statement?.address, label: above?.syntax.label?.text };
}

/** `chip.hex at 8A3h, in sub_8A0`. The listing is on no disk, so its line numbers would not help. */
export function describeRomPlace(image: string, { address, label }: RomPlace): string {
  return address === undefined ? image : `${image} at ${hex(address, 3)}${label ? `, in ${label}` : ''}`;
}
