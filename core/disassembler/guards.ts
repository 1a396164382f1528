import { crcOf } from '../image/crc';
import { hex, hexLiteral } from '../text/numbers';
import { commentLines, listOf } from './comments/wrap';
import type { Directive } from './placement';
import { runsOf } from './recovery/fill';
import type { Recovery } from './recovery/recover';
import type { Extent } from './recovery/extent';
import { describeRange, merged } from './recovery/rom-map';

const MOST_NAMED = 6;

const rangeOf = ({ start, end }: Extent): string => `${hexLiteral(start, 3)},${hexLiteral(end - 1, 3)}`;

/** Where the program may read its own code. */
export function selfReadExtents({ selfReads, program: { device, image } }: Recovery): Extent[] {
  const isThere = (place: number): boolean => place < device.rom.end || image.written[place] === 1;
  return merged(
    [...selfReads.values()].map((places) => ({ start: places[0], end: (places.findLast(isThere) ?? places[0]) + 1 })),
  );
}

/** The lines at the top that hold the fill which a read may reach, and the code which the program reads. */
export function guardsOf(recovery: Recovery): Directive[] {
  const { pinned, filling, program } = recovery;
  const { bytes, written } = program.image;
  const hasNoLine = (at: number): boolean =>
    pinned.has(at) && at < program.device.rom.end && (!written[at] || filling.isFilled[at] === 1);
  return [
    ...runsOf(hasNoLine).map((run) => ({
      text: `.reserve ${rangeOf(run)}`,
      comment: `pinned: ${pinned.get(run.start)}`,
    })),
    ...selfReadExtents(recovery).map((extent) => ({
      text: `.crc ${rangeOf(extent)},${hexLiteral(crcOf(bytes.subarray(extent.start, extent.end)), 4)}`,
      comment: 'the build warns when these bytes change',
    })),
  ];
}

/** What a user must know before a patch. */
export function safetySummary(recovery: Recovery): string[] {
  const { pinned, selfReads, assumptions, code } = recovery;
  const readers = listOf(
    [...selfReads.keys()].map((address) => hex(address, 3)),
    MOST_NAMED,
  );
  const kept = runsOf((address) => pinned.has(address)).map(describeRange);
  const sentences = [
    ...(selfReads.size > 0
      ? [
          `This program may read its own code, at ${selfReadExtents(recovery).map(describeRange).join(', ')}, from the instruction at ${readers}. If it checks a sum, a patch must correct that.`,
        ]
      : []),
    code.whyLost !== undefined
      ? `Nothing may move, and the build fails if a patch moves anything. Some code was not followed, and is shown as data: ${code.whyLost}.`
      : kept.length > 0
        ? `${listOf(kept, MOST_NAMED)} must stay in place, and the build fails if a patch moves them. The rest may move.`
        : 'Code and data may move: the addresses of tables and texts follow their labels.',
    ...(assumptions.length > 0 ? ['This could not be checked, and a patch that moves code or data relies on it:'] : []),
    ...assumptions.map(({ text }) => `- ${text}`),
  ];
  return ['; Patching:', ...sentences.flatMap(commentLines).map((line) => line.replace(';', ';  '))];
}
