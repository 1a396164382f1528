import type { Movement } from './movement';
import type { Extent } from './extent';
import { extentOfWindow, placesOf, type RomMap, windowOf } from './rom-map';

/** The data that one address leads to. */
export interface TableShape extends Extent {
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
  readonly isIndexed: boolean;
}

/** Data that runs on through the windows may end in a few bytes that look like the fill after it. */
const KEPT_OF_FILL = 8;
/** ' ', '0', 'A' and 'a'. */
const FIRST_CHARACTERS = [0x20, 0x30, 0x41, 0x61];

const spanOf = (places: readonly number[]): Extent => ({ start: Math.min(...places), end: Math.max(...places) + 1 });

/** Bytes that the image lacks may lie inside or at the end, where `.block` keeps their room. */
const isOnePiece = (rom: RomMap, span: Extent): boolean =>
  rom.isData(span.start) && !placesOf(span).some((place) => rom.isCode(place));

function walked(rom: RomMap, { named, window, movement, reach, isShared }: Approach): TableShape | undefined {
  const isLinear = movement !== undefined && movement.carries !== 'never';
  const limits = isLinear ? { start: named, end: rom.lastFill(named + 1) + KEPT_OF_FILL } : extentOfWindow(window);
  const descends = movement?.descends ?? false;
  // A loop may step before it reads.
  const label = [named, ...(movement?.steps.length ? [named + (descends ? -1 : 1)] : [])].find(
    (place) => place >= limits.start && place < limits.end && rom.isData(place),
  );
  if (label === undefined) return undefined;
  const run = rom.runAround(label, limits);
  const exact = (end: number): TableShape => ({
    start: label,
    end,
    label,
    places: placesOf({ start: label, end }),
    isRigid: false,
    isOpenEnded: false,
  });
  if (!movement?.steps.length) return exact(label + 1);
  if (movement.terminator !== undefined) {
    const last = label === named ? rom.image.bytes.indexOf(movement.terminator.byte, label) : -1;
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
  // With no bound, it may get to all of the window that lies in its way.
  const way = bound || isLinear ? run : limits;
  const places = placesOf({ start: descends ? way.start : label, end: way.end }).filter(
    (place) => bound?.includes(place) ?? true,
  );
  const span = spanOf([label, ...places]);
  return isOnePiece(rom, span)
    ? { ...span, label, places, isRigid: true, isOpenEnded: !bound && !isLinear }
    : undefined;
}

/** An index is a number that the program keeps, so each byte must stay at its distance. */
function indexed(rom: RomMap, { named, window, movement, reach }: Approach): TableShape | undefined {
  const whole = extentOfWindow(window);
  // With no bound on the index, the constant is only believed to be an address where a table plainly starts.
  const startsTable =
    windowOf(named) === window && rom.isData(named) && (named === whole.start || !rom.isContent(named - 1));
  // Such an index may go back too, so the whole window moves as one.
  const places = reach ?? (startsTable ? placesOf(whole) : []);
  if (movement?.carries !== 'never' || places.length === 0 || !isOnePiece(rom, spanOf(places))) return undefined;
  const { start: first, end } = spanOf(places);
  const isInTable =
    named >= first
      ? named < end && rom.isData(named)
      : named >= rom.runAround(first, whole).start && rom.isContent(named);
  const label = isInTable && !FIRST_CHARACTERS.includes(first - named) ? named : first;
  return {
    start: Math.min(label, first),
    end,
    label,
    places,
    isRigid: true,
    isOpenEnded: !reach,
    mayStartEarlier: label !== named,
  };
}

/** Undefined where the address leads to no data, or to data that cannot move as one piece. */
export function shapeOf(rom: RomMap, approach: Approach): TableShape | undefined {
  // A step of more than one may lead over code to another table, as an index may.
  const leaps = approach.movement?.steps.some(({ instruction }) => instruction.immediate !== undefined);
  return leaps || approach.isIndexed ? indexed(rom, approach) : walked(rom, approach);
}
