import type { Device } from '../../devices/device';
import { isUserRom } from '../../image/binary';
import { isBlankByte } from '../../image/fetch';
import { type Fill, isResetVector, type RomImage, segmentsOf } from '../../image/rom-image';
import { MAX_ROM_SIZE } from '../../isa/memory-map';
import type { Extent } from './extent';
import { SHORT_RUN } from './rom-map';
import { isInVectors } from './trace-code';

/** A run of one value is fill from this length on. */
const LONG_RUN = 32;
const BYTES_PER_LINE = 16;

export interface Filling {
  /** Earlier ones win. */
  readonly fills: readonly Fill[];
  /** 1 for each byte that they give, so that it needs no line. */
  readonly isFilled: Uint8Array;
  /** The value that most fill has. */
  readonly byte: number | undefined;
}

/** The longest runs of addresses that are wanted, and that `joins` to the one before. */
export function runsOf(
  isWanted: (address: number) => boolean,
  joins: (address: number) => boolean = () => true,
): Extent[] {
  const runs: Extent[] = [];
  for (let start = 0; start < MAX_ROM_SIZE; start++) {
    if (!isWanted(start)) continue;
    let end = start + 1;
    while (end < MAX_ROM_SIZE && isWanted(end) && joins(end)) end++;
    runs.push({ start, end });
    start = end - 1;
  }
  return runs;
}

/** Finds what only pads the image, and what a dump has outside the user's ROM. `isNeeded` marks code and tables. */
export function findFill(image: RomImage, device: Device, isNeeded: (address: number) => boolean): Filling {
  const { bytes, written } = image;
  const isFilled = new Uint8Array(MAX_ROM_SIZE);
  const isFree = (address: number): boolean => written[address] === 1 && !isNeeded(address) && !isResetVector(address);
  const runs = runsOf(isFree, (address) => bytes[address] === bytes[address - 1]);
  const isLong = ({ start, end }: Extent): boolean => end - start >= LONG_RUN;
  const totals = new Map<number, number>();
  for (const { start, end } of runs.filter(isLong))
    totals.set(bytes[start], (totals.get(bytes[start]) ?? 0) + end - start);
  const byte = [...totals].sort((left, right) => right[1] - left[1]).at(0)?.[0];

  const wide: Fill[] = [];
  for (const {
    address: first,
    bytes: { length },
  } of segmentsOf(image)) {
    const inside = runs.filter(({ start }) => start >= first && start < first + length && bytes[start] === byte);
    if (byte === undefined || !inside.some(isLong)) continue;
    wide.push({ first, last: first + length - 1, pattern: [byte] });
    for (const { start, end } of inside) {
      const isAside =
        !isUserRom(device, end - 1) || isInVectors(end - 1) || end - 1 === first + length - 1 || start === first;
      if (end - start >= SHORT_RUN || (isAside && isBlankByte(byte))) isFilled.fill(1, start, end);
    }
  }
  const narrow: Fill[] = [];
  const add = (start: number, end: number, pattern: number[]): void => {
    narrow.push({ first: start, last: end - 1, pattern });
    isFilled.fill(1, start, end);
  };
  for (const run of runs) if (isLong(run) && !isFilled[run.start]) add(run.start, run.end, [bytes[run.start]]);
  for (const { start, end } of runsOf(
    (address) => isFree(address) && !isFilled[address] && !isUserRom(device, address),
  ))
    for (let from = start; from < end; from += BYTES_PER_LINE) {
      const line = [...bytes.subarray(from, Math.min(end, from + BYTES_PER_LINE))];
      add(from, from + line.length, new Set(line).size > 1 ? line : line.slice(0, 1));
    }
  return { fills: [...narrow.sort((left, right) => left.first - right.first), ...wide], isFilled, byte };
}
