import { MAX_ROM_SIZE } from '../isa/memory-map';

/** How many of the latest operand pairs are kept for each compare. A power of two. */
const KEPT_OPERANDS = 32;

/** A, and the byte that it was compared with. */
export type ComparedBytes = readonly [a: number, other: number];

/** What has run since the last `clear`, by physical address. The inner loop fills it, so profiling needs no traps. */
export class Profile {
  readonly runs = new Uint32Array(MAX_ROM_SIZE);
  /** How often each instruction went elsewhere than to the next one. */
  readonly jumps = new Uint32Array(MAX_ROM_SIZE);
  /**
   * For each instruction, the most stack levels in use after it ran outside a handler, plus one. It is 0 if only
   * handlers ran it.
   */
  readonly levels = new Uint8Array(MAX_ROM_SIZE);
  /** The cycle at which each instruction last ended at the depth in `levels`. */
  readonly cycles = new Float64Array(MAX_ROM_SIZE);
  private readonly operands = new Uint16Array(MAX_ROM_SIZE * KEPT_OPERANDS);
  private readonly order = new Uint16Array(MAX_ROM_SIZE);
  private count = 0;

  /** The addresses that have run, in the order in which they first ran. */
  get addresses(): Uint16Array {
    return this.order.subarray(0, this.count);
  }

  /** `level` is as in `levels`. */
  ran(address: number, hasJumped: boolean, level: number, cycle: number): void {
    if (this.runs[address]++ === 0) this.order[this.count++] = address;
    if (hasJumped) this.jumps[address]++;
    if (level < this.levels[address]) return;
    this.levels[address] = level;
    this.cycles[address] = cycle;
  }

  /** Call before `ran`. */
  compared(address: number, a: number, other: number): void {
    this.operands[address * KEPT_OPERANDS + (this.runs[address] & (KEPT_OPERANDS - 1))] = (a << 8) | other;
  }

  /**
   * The operand pairs of a compare or a subtraction, oldest first. Undefined if it ran too often for all to be kept.
   */
  operandsAt(address: number): ComparedBytes[] | undefined {
    const runs = this.runs[address];
    if (runs > KEPT_OPERANDS) return undefined;
    const pairs: ComparedBytes[] = [];
    for (let at = address * KEPT_OPERANDS; pairs.length < runs; at++)
      pairs.push([this.operands[at] >> 8, this.operands[at] & 0xff]);
    return pairs;
  }

  latestOperandsAt(address: number): ComparedBytes {
    const pair = this.operands[address * KEPT_OPERANDS + ((this.runs[address] - 1) & (KEPT_OPERANDS - 1))];
    return [pair >> 8, pair & 0xff];
  }

  clear(): void {
    const { order, runs, jumps, levels } = this;
    for (let index = 0; index < this.count; index++)
      runs[order[index]] = jumps[order[index]] = levels[order[index]] = 0;
    this.count = 0;
  }
}
