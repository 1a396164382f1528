import type { Cycles } from '../timing';
import type { Cell } from '../values/cell';
import { Tally } from '../values/tally';

/** Why the code could not be followed from an instruction on. */
export interface Loss {
  /** `page`: PRPR selects another page than the code needs. */
  readonly kind: 'no-code' | 'page';
  /** Where control goes. Physical. */
  readonly address: number;
  /** False when it only may, for all that is known of the flags. */
  isCertain: boolean;
}

/** What the interpreter found at one instruction, over all its visits. */
export class Visits {
  /** A bit for each interrupt that may come just before it, and for each that the program plainly has on then. */
  open = 0;
  meant = 0;
  /** Whether it runs anywhere but between reset and the first RETI. Kept for writes to registers. */
  runsAfterReset = false;

  /** The indexes of the nodes that can run next in the routine, and of those that it can call. */
  readonly next: number[] = [];
  readonly callees: number[] = [];
  loss: Loss | undefined;
  /** `guessed`: it jumps by a PRPR that is not known. `in doubt`: something may have changed PRPR. */
  page: 'guessed' | 'in doubt' | undefined;

  /** Each of these is there if the instruction has it. `operand` is the byte or the flag that it reads. */
  a: Tally | undefined;
  address: Tally | undefined;
  operand: Tally | undefined;
  result: Tally | undefined;

  /** The cells that its data operand may be, and whether that is ever in doubt. */
  readonly cells: number[] = [];
  isVague = false;
  /** It stores through a pointer that may hold a register's address, or nearly anything. */
  isStray = false;
  /** On some visit, no path had yet written the byte that it reads. */
  readsUnwritten: number | undefined;
  /** For an access to the ROM window or a bank: each pointer, with each DRWR or DRBR that it was used under. */
  selections: Map<Cell, Set<Cell>> | undefined;
  /** Pins of the port that are inputs while it changes the data register. */
  inputPins = 0;
  /** For each of DRWR, DRBR and PRPR, the interrupts that can give it another value just after this instruction. */
  disturbed: Map<number, number> | undefined;

  /** At a routine's entry: the stack levels that its calls take. */
  depth: number | undefined;
  /** At a routine's entry: it or a callee may leave the known code. */
  mayBeLost = false;
  /** At a routine's entry: its time. At a call: that of the callee, from here. */
  routineTime: Cycles | undefined;
  callTime: Cycles | undefined;
}

export const orNew = (tally: Tally | undefined): Tally => tally ?? new Tally();
