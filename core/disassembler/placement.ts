import { fallsThrough } from '../isa/form';
import { PAGE_SIZE, pageOf, PROGRAM_SPACE_SIZE, WINDOW_SIZE } from '../isa/memory-map';
import { hexLiteral } from '../text/numbers';
import type { Piece } from './recovery/pieces';
import type { Group, Recovery } from './recovery/recover';
import { placesOf } from './recovery/rom-map';
import { isInVectors } from './recovery/trace-code';

export interface Directive {
  readonly text: string;
  readonly comment?: string;
}

/** Gives the directives that put each piece in its place, and that let as much as possible move when the code grows. */
export class ListingLayout {
  readonly hasSections: boolean;
  private readonly groups: ReadonlyMap<number, Group>;
  private expected = -1;
  private open: Group | undefined;
  private previous: Piece | undefined;
  /** The latest `.org`, and whether a window has been fitted since. */
  private origin = -1;
  private mayLeap = false;

  constructor(private readonly recovery: Recovery) {
    const { pieces } = recovery;
    // Sections would part a program that runs on from page 0 into page 1.
    const runsOn = pieces.some(({ address, size }) => address < PAGE_SIZE && address + size >= PAGE_SIZE);
    this.hasSections = !runsOn && pieces.some(({ address }) => address >= PROGRAM_SPACE_SIZE);
    this.groups = new Map(
      recovery.groups.filter(({ start, reach }) => reach > start + 1).map((group) => [group.start, group]),
    );
  }

  before(piece: Piece): Directive[] {
    const directives = this.moveTo(piece);
    const group = this.groups.get(piece.address);
    this.open ??= group;
    [this.expected, this.previous] = [piece.address + piece.size, piece];
    return group ? [...directives, { text: '.window fit' }] : directives;
  }

  after(piece: Piece, next: Piece | undefined): Directive[] {
    return [...this.guardAfter(piece, next), ...this.closeGroup()];
  }

  /** What fails the build when a line changes its length. One stands before each label, and at the end. */
  private guardAfter({ address, size, instruction }: Piece, next: Piece | undefined): Directive[] {
    const { pinned, rigid, labels } = this.recovery;
    const end = address + size;
    const goesOn = next?.address === end && !labels.has(end);
    if (pinned.has(address)) return goesOn && pinned.has(end) ? [] : [{ text: `.pin ${hexLiteral(end, 3)}` }];
    const table = instruction ? undefined : rigid.find(({ start, end: last }) => address >= start && address < last);
    if (!table || (goesOn && end < table.end)) return [];
    return [{ text: `.pin ${labels.get(table.start)}+${end - table.start}`, comment: 'read by distance or count' }];
  }

  private closeGroup(): Directive[] {
    const { open } = this;
    if (!open || this.expected < open.end) return [];
    const { filling, program } = this.recovery;
    const hasNoLines = placesOf({ start: open.end, end: open.reach }).every(
      (place) => filling.isFilled[place] || !program.image.written[place],
    );
    const spare = open.start === this.origin || !hasNoLines ? 0 : open.reach - this.expected;
    this.expected += spare;
    this.mayLeap ||= open.start !== this.origin;
    this.open = undefined;
    return [
      ...(spare > 0 ? [{ text: `.block ${spare}`, comment: 'fill that an index may reach' }] : []),
      { text: '.windowend' },
    ];
  }

  private moveTo(piece: Piece): Directive[] {
    const { address } = piece;
    const { previous, recovery } = this;
    const gap = address - this.expected;
    const pin = recovery.pinnedEntries.get(address) ?? recovery.pinned.get(address);
    if (
      !previous ||
      ((this.hasSections || address >= PROGRAM_SPACE_SIZE) && pageOf(address) !== pageOf(previous.address))
    )
      return [...(this.hasSections ? [{ text: `.section ${pageOf(address)}` }] : []), this.org(address, pin)];
    if (isInVectors(address)) return gap > 0 || !isInVectors(previous.address) ? [this.org(address)] : [];
    // An .org would leave a hole in code that runs on to here, once that has shrunk.
    if (pin && gap === 0 && piece.instruction && previous.instruction && fallsThrough(previous.instruction.form))
      return recovery.pinned.has(previous.address)
        ? []
        : [{ text: `.pin ${hexLiteral(address, 3)}`, comment: `pinned: ${pin}` }];
    if (pin && (gap > 0 || !recovery.pinned.has(previous.address))) return [this.org(address, pin)];
    if (gap === 0) return [];
    if (this.open) return [{ text: `.block ${gap}` }];
    if (gap >= WINDOW_SIZE) return [this.org(address)];
    // A small gap after an .org could not take up a table that leaps to the next window.
    if (address % WINDOW_SIZE === 0) return [{ text: '.block (64-$%64)%64', comment: 'to the start of a window' }];
    return [this.mayLeap ? { text: `.block ${gap}` } : this.org(address)];
  }

  private org(address: number, pin?: string): Directive {
    [this.origin, this.mayLeap] = [address, false];
    return {
      text: `.org ${hexLiteral(this.hasSections ? address % PAGE_SIZE : address, 3)}`,
      comment: pin && `pinned: ${pin}`,
    };
  }
}
