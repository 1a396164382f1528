import { WINDOW_SIZE } from '../../isa/memory-map';
import type { Movement } from './movement';
import { type Extent, extentOfWindow, placesOf, type RomMap, windowOf } from './rom-map';

/** The data that one address leads to. */
export interface Shape extends Extent {
  /** The place that the address is written as an offset from. */
  readonly label: number;
  /** The bytes that may be read. */
  readonly places: readonly number[];
  /** The code finds its bytes by their distance or their count, so these must not change. */
  readonly isRigid: boolean;
  /** No end of it is known, so `end` may lie in fill. */
  readonly isOpenEnded: boolean;
  /** Its address is not where it starts, so entries that no index reaches may lie before it. */
  readonly mayStartEarlier?: boolean;
}

export interface Approach {
  /** Where the address points before any index or step. Physical, and perhaps outside the window. */
  readonly named: number;
  readonly window: number;
  /** Undefined for an instruction that names the byte itself. */
  readonly movement: Movement | undefined;
  /** What the analysis finds that the instruction reads in this window. Undefined where it has no bound. */
  readonly reach: readonly number[] | undefined;
  /** Other addresses add to that reach. */
  readonly isShared: boolean;
  /** An index is added, and whether one of its values is a constant or comes from a table. */
  readonly index: 'none' | 'computed' | 'given';
}

/** Data that runs on through the windows may end in a few bytes that look like the fill after it. */
const KEPT_OF_FILL = 8;
/** ' ', '0', 'A' and 'a'. */
const FIRST_CHARACTERS = [0x20, 0x30, 0x41, 0x61];

const spanOf = (places: readonly number[]): Extent => ({ start: Math.min(...places), end: Math.max(...places) + 1 });

function walked(rom: RomMap, { named, window, movement, reach, isShared }: Approach): Shape | undefined {
  const isLinear = movement !== undefined && movement.carries !== 'never';
  const limits = isLinear ? { start: named, end: rom.lastFill(named + 1) + KEPT_OF_FILL } : extentOfWindow(window);
  const descends = movement?.descends ?? false;
  // A loop may step before it reads.
  const label = [named, ...(movement?.steps.length ? [named + (descends ? -1 : 1)] : [])].find(
    (place) => place >= limits.start && place < limits.end && rom.isData(place),
  );
  if (label === undefined) return undefined;
  const run = rom.runAround(label, limits);
  const exact = (end: number): Shape => ({
    start: label,
    end,
    label,
    places: placesOf({ start: label, end }),
    isRigid: false,
    isOpenEnded: false,
  });
  if (!movement?.steps.length) return exact(label + 1);
  if (movement.terminator !== undefined) {
    const last = label === named ? rom.image.bytes.indexOf(movement.terminator, label) : -1;
    return last >= 0 && last < run.end ? exact(last + 1) : undefined;
  }
  const bound = isLinear ? undefined : reach;
  if (
    bound &&
    !isShared &&
    bound.some((place) => rom.isCode(place) || (rom.isContent(place) && (place < run.start || place >= run.end)))
  )
    return undefined;
  // Of the addresses that share a loop, this one may be that which runs on into the code.
  const past = descends ? run.start - 1 : run.end;
  if (bound?.includes(past) && rom.isCode(past)) return undefined;
  const places = placesOf({ start: descends ? run.start : label, end: run.end }).filter(
    (place) => bound?.includes(place) ?? true,
  );
  return { ...spanOf([label, ...places]), label, places, isRigid: true, isOpenEnded: !bound && !isLinear };
}

function indexed(rom: RomMap, { named, window, movement, reach, isShared, index }: Approach): Shape | undefined {
  if (movement?.carries !== 'never') return undefined;
  // With no bound on the index, the constant is only believed to be an address where a table plainly starts.
  const startsTable =
    windowOf(named) === window && rom.isData(named) && (named % WINDOW_SIZE === 0 || !rom.isContent(named - 1));
  if (!reach && !startsTable) return undefined;
  // Such an index may lead to any data of the window.
  const all = (reach ?? placesOf(extentOfWindow(window))).filter((place) => rom.isData(place));
  const first = all.find((place) => reach !== undefined || place === named || rom.isContent(place));
  if (first === undefined) return undefined;
  const last = all.findLast((place) => reach !== undefined || place === named || rom.isContent(place)) ?? first;
  if (placesOf({ start: first, end: last }).some((place) => rom.isCode(place))) return undefined;
  const run = rom.runAround(first, extentOfWindow(window));
  const isCharacter = reach !== undefined && FIRST_CHARACTERS.includes(first - named);
  const isInTable = named >= first ? named <= last && rom.isData(named) : named >= run.start && rom.isContent(named);
  const label = isInTable && !isCharacter ? named : first;
  const end = reach ? last + 1 : rom.runAround(last, extentOfWindow(window)).end;
  const places = all.filter((place) => place >= first && place < end);
  const isPlainArray =
    reach !== undefined &&
    !isShared &&
    index === 'computed' &&
    label === first &&
    movement.steps.length === 0 &&
    places.length === end - first;
  return {
    start: Math.min(label, first),
    end,
    label,
    places,
    isRigid: !isPlainArray,
    isOpenEnded: !reach,
    mayStartEarlier: label !== named,
  };
}

/** Undefined where the address leads to no data, or to data that cannot move as one piece. */
export function shapeOf(rom: RomMap, approach: Approach): Shape | undefined {
  // A step of more than one may lead over code to another table, as an index may.
  const leaps = approach.movement?.steps.some(({ instruction }) => instruction.immediate !== undefined);
  if (leaps) return indexed(rom, { ...approach, index: 'given' });
  return approach.index === 'none' ? walked(rom, approach) : indexed(rom, approach);
}
