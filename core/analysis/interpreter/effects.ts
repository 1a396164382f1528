import type { BitChanges } from '../domain/bit-changes';
import { ANY } from '../domain/byte-sets';
import { type Cell, cellOf } from '../domain/cell';
import { CPU_REGISTERS } from '../domain/layout';

/** What a handler may leave in one cell. */
export interface CellEffect {
  /** The cell whose value on entry it gets. Its own, when only a stray store may have changed it. */
  readonly from: number | undefined;
  /** The values otherwise; with `from`, only the marks to add. */
  readonly cell: Cell;
  /** It is changed on every path. */
  readonly isAlways: boolean;
  readonly bits: BitChanges;
}

/** A change with its cell, and with a bit for its interrupt. */
export interface PlacedChange extends CellEffect {
  readonly index: number;
  readonly mask: number;
}

/** A handler, as the interrupted code sees it. */
export interface Effect {
  readonly returns: boolean;
  readonly changes: ReadonlyMap<number, CellEffect>;
}

export const INTERRUPT_NUMBERS = [0, 1, 2, 3, 4] as const;

function isSame(one: CellEffect | undefined, other: CellEffect | undefined): boolean {
  return (
    one?.from === other?.from &&
    one?.cell === other?.cell &&
    one?.isAlways === other?.isAlways &&
    one?.bits === other?.bits
  );
}

/** Where a register is saved, any value may be. To follow the copy would make all code depend on that register. */
export function placed({ from, cell, isAlways, bits }: CellEffect, index: number, number: number): PlacedChange {
  const isSave = from !== undefined && from !== index && CPU_REGISTERS.includes(from);
  return {
    from: isSave ? undefined : from,
    cell: isSave ? cellOf(ANY) : cell,
    isAlways,
    bits,
    index,
    mask: 1 << number,
  };
}

/** The effects that are known so far. They grow from round to round, and the revision says when. */
export class Effects {
  revision = 0;
  all: readonly PlacedChange[] = [];
  /** By cell: the changes to it, and those that copy it. */
  readonly changesOf: (readonly PlacedChange[])[];
  readonly copiesOf: (readonly PlacedChange[])[];
  /** By cell: a bit for each interrupt whose handler changes it. */
  readonly changers: Uint8Array;
  private readonly revisions: Int32Array;
  private readonly byNumber: (Effect | undefined)[] = [];

  constructor(size: number) {
    this.changers = new Uint8Array(size);
    this.changesOf = new Array<PlacedChange[]>(size).fill([]);
    this.copiesOf = new Array<PlacedChange[]>(size).fill([]);
    this.revisions = new Int32Array(size);
  }

  /** Undefined until the handler has been looked at. */
  of(number: number): Effect | undefined {
    return this.byNumber[number];
  }

  changedSince(revision: number, cells: readonly number[]): boolean {
    return cells.some((index) => this.revisions[index] > revision);
  }

  /** Returns whether that is news. */
  update(number: number, effect: Effect): boolean {
    const old = this.byNumber[number];
    const cells = new Set([...effect.changes.keys(), ...(old?.changes.keys() ?? [])]);
    const changed = [...cells].filter((index) => !isSame(old?.changes.get(index), effect.changes.get(index)));
    if (old?.returns === effect.returns && changed.length === 0) return false;
    this.byNumber[number] = effect;
    this.revision++;
    this.all = INTERRUPT_NUMBERS.flatMap((other) =>
      [...(this.of(other)?.changes ?? [])].map(([index, change]) => placed(change, index, other)),
    );
    const sources = changed.flatMap((index) => [old, effect].flatMap((one) => one?.changes.get(index)?.from ?? []));
    for (const index of new Set([...changed, ...sources])) {
      this.changesOf[index] = this.all.filter((change) => change.index === index);
      this.copiesOf[index] = this.all.filter(({ from }) => from === index);
      this.changers[index] = this.changesOf[index].reduce((all, { mask }) => all | mask, 0);
      this.revisions[index] = this.revision;
    }
    return true;
  }
}
