import type { Cell } from '../domain/cell';
import { Tally } from '../domain/tally';

/** Why the code could not be followed from an instruction on. */
export interface Loss {
  /** `page`: PRPR selects another page than the code needs. */
  readonly kind: 'no-code' | 'page';
  /** Where control goes. Physical. */
  readonly address: number;
  /** False when it only may, for all that is known of the flags. */
  isCertain: boolean;
}

/** What holds at one instruction: the join over all the states in which it runs. */
export class InstructionFacts {
  /** A bit for each interrupt that may come just before it, and for each that the program plainly has on then. */
  mayFire = 0;
  plainlyOn = 0;
  /** Whether it runs anywhere but between reset and the first RETI. Kept for writes to registers, and for RETI. */
  runsAfterReset = false;
  runsInReset = false;

  /** The indexes of its successors in the routine, and of the nodes that it can call. */
  readonly next: number[] = [];
  readonly callees: number[] = [];
  loss: Loss | undefined;
  /** What it calls or jumps to was not followed from here, and is taken to do anything. */
  cut: 'recursion' | 'unknown' | undefined;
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
  /** The work that had been done when that was first seen. One stray store can make later ones stray. */
  strayedAt = Infinity;
  /** In some state, no path had yet written the byte that it reads. */
  readsUnwritten: number | undefined;
  /** For an access to the ROM window or a bank: each pointer, with each DRWR or DRBR that it was used under. */
  selections: Map<Cell, Set<Cell>> | undefined;
  /** Pins of the port that are inputs while it changes the data register, and those that it may make interrupt. */
  inputPins = 0;
  interruptPins = 0;
  /** For each of DRWR, DRBR and PRPR, the interrupts that can give it another value just after this instruction. */
  disturbed: Map<number, number> | undefined;
}

export const orNew = (tally: Tally | undefined): Tally => tally ?? new Tally();
