import { type ByteSets, NONE } from '../domain/byte-sets';
import { type Cell, meantValues, UNSURE, WRITTEN } from '../domain/cell';
import { Tally } from '../domain/tally';

interface Gathered {
  readonly values: readonly Tally[];
  readonly marks: Int32Array;
  /** Most cells are the same as the last time. */
  readonly latest: Int32Array;
}

/** For each interrupt, all that the cells may hold when it comes. */
export class InterruptedStates {
  private readonly byNumber: (Gathered | undefined)[] = [];

  constructor(
    private readonly sets: ByteSets,
    private readonly size: number,
  ) {}

  /** A bit for each interrupt that can come. */
  get mask(): number {
    return this.byNumber.reduce((mask, gathered, number) => (gathered ? mask | (1 << number) : mask), 0);
  }

  /** `mask` has a bit for each interrupt. */
  addCell(mask: number, index: number, cell: Cell): void {
    for (let number = 0; mask >> number !== 0; number++)
      if ((mask >> number) & 1) this.add(this.of(number), index, cell);
  }

  /** A cell of NONE adds nothing. */
  addCells(mask: number, cells: readonly Cell[]): void {
    for (let number = 0; mask >> number !== 0; number++) {
      const gathered = (mask >> number) & 1 ? this.of(number) : undefined;
      for (let index = 0; gathered && index < cells.length; index++)
        if (gathered.latest[index] !== cells[index] && cells[index] !== NONE) this.add(gathered, index, cells[index]);
    }
  }

  /** Undefined if it cannot come. */
  cellsOf(number: number): Cell[] | undefined {
    return this.byNumber[number]?.values.map((_, index) => this.cellOf(number, index));
  }

  cellOf(number: number, index: number): Cell {
    const { values, marks } = this.of(number);
    return values[index].total(this.sets) | marks[index];
  }

  private add({ values, marks, latest }: Gathered, index: number, cell: Cell): void {
    latest[index] = cell;
    values[index].add(this.sets, meantValues(cell));
    marks[index] |= cell & (WRITTEN | UNSURE);
  }

  private of(number: number): Gathered {
    return (this.byNumber[number] ??= {
      values: Array.from({ length: this.size }, () => new Tally()),
      marks: new Int32Array(this.size),
      latest: new Int32Array(this.size).fill(NONE),
    });
  }
}
