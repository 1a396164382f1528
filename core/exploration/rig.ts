import { statementSpan } from '../assembler/source-map';
import { Board } from '../circuit/board';
import type { Stimulus } from '../circuit/stimulus';
import type { Machine } from '../emulator/machine';
import type { Notice, WarningCode } from '../emulator/notices';
import { INTERRUPT_VECTORS } from '../isa/memory-map';
import type { AssertionChecker } from '../testing/assertions';
import { placeOf, type Span } from '../text/source-file';
import type { Setting } from './setting';

interface Description {
  readonly message: string;
  /** An image has no lines. */
  readonly at: Span | undefined;
}

/** A warning of a run. */
export interface Failure {
  readonly code: WarningCode | 'expectation';
  /** Failures with one key are one finding. */
  readonly key: string;
  /** Physical. */
  readonly address: number;
  /** It is an `@every` on an interrupt that the inputs bring, so they may be at fault and not the program. */
  readonly isOfInputs?: boolean;
  /** For an `always` of a scenario, its index. */
  readonly expectation?: number;
  /** Call at once, since it reads the machine. */
  describe(): Description;
}

/** After these the program has gone astray, and what else it does says nothing. */
export const isFatal = ({ code }: Failure): boolean =>
  code === 'stack-overflow' || code === 'illegal-opcode' || code === 'unprogrammed-rom';

/** A board at power-on, with all the checks of `st6 run`. */
export class Rig {
  readonly board: Board;
  readonly machine: Machine;
  readonly checker: AssertionChecker | undefined;

  constructor(
    private readonly setting: Setting,
    stimulus: Stimulus,
    failed: (failure: Failure) => void,
  ) {
    const { program, circuit, hertz, watchdog } = setting;
    const board = (this.board = new Board(program, circuit, { clock: hertz, watchdog, ...stimulus }));
    const machine = (this.machine = board.machine);
    const checker = (this.checker = setting.newChecker?.());
    checker?.invariants.attachTo(machine);
    machine.rom.setTraps(checker?.traps ?? new Set());
    machine.observer = {
      noticed: (notice) => notice.kind !== 'not-modelled' && failed(this.failureOf(notice)),
      executed(address, popped) {
        const failure = checker?.check(machine, address, popped);
        if (!failure) return;
        const { message, assertion } = failure;
        const interrupt = 'seconds' in assertion ? INTERRUPT_VECTORS.indexOf(address) : -1;
        const isOfInputs = interrupt >= 0 && setting.world.isExternal(interrupt);
        const key = `assertion ${placeOf(assertion.at)}`;
        failed({ code: 'assertion', key, address, isOfInputs, describe: () => ({ message, at: assertion.at }) });
      },
      violated:
        checker &&
        ((index, address) => {
          const describe = (): Description => checker.invariants.describe(machine, index, address);
          failed({ code: 'assertion', key: `always ${index} ${address}`, address, describe });
        }),
      probed(index) {
        const expectation = stimulus.expectations[index];
        const mismatch = expectation.timed && expectation.check(board);
        if (!mismatch) return;
        const describe = (): Description => ({ ...mismatch, at: expectation.place() });
        const key = `expectation ${String(expectation.keys.always)}`;
        failed({ code: 'expectation', key, address: machine.place, expectation: index, describe });
      },
    };
  }

  private failureOf({ kind, address, subject, describe }: Notice): Failure {
    const { program, facts } = this.setting;
    // Where in a routine the watchdog or an interrupt strikes is chance.
    const isByChance = kind === 'watchdog-reset' || kind === 'stack-overflow';
    const place = isByChance ? facts.routines.findLast((start) => start <= address) : address;
    return {
      code: kind,
      key: `${kind} ${subject ?? place}`,
      address,
      describe() {
        const statement = program.source?.statementAt(address);
        return { message: describe(), at: statement && statementSpan(statement) };
      },
    };
  }
}
