import { interruptName } from '../../core/devices/names';
import type { Machine } from '../../core/emulator/machine';
import { type Notice, NOTICE_TITLES } from '../../core/emulator/notices';
import type { Observer } from '../../core/emulator/observer';
import { dataAddress } from '../../core/expressions/memory';
import { bankSuffix, formatByte } from '../../core/expressions/values';
import type { AssertionChecker } from '../../core/testing/assertions';
import { hex } from '../../core/text/numbers';
import { placeOf } from '../../core/text/source-file';
import type { FindingAttribute } from '../protocol';
import type { AnalogPins } from './analog-pins';
import type { Breakpoint, Breakpoints, WatchedByte } from './breakpoints';
import { type ExceptionFilter, FILTER_OF_NOTICE } from './exception-filters';
import { type ObservedFailure, isFinding } from './finding';
import type { StopTarget } from './line-targets';
import { SCENARIO_END } from './set-up';

export interface Stop {
  readonly reason: string;
  readonly description?: string;
  readonly text?: string;
  readonly hitBreakpointIds?: number[];
  /** How many levels of macro to keep folded into their call. */
  readonly hidden?: number;
  readonly exception?: ExceptionFilter;
  /** This stop is the failure that the launch attribute `finding` asked for. */
  readonly isFinding?: boolean;
}

export interface StopListener {
  /** `moment` is the cycle that the stop belongs to when going back. */
  stop(stop: Stop, moment: number): void;
  /** Prints a message. It is only set when running forwards. */
  log?(text: string, address: number): void;
}

/** Each method returns the text of a failure, which fails a test even if the debugger does not stop for it. */
export interface FailureTexts {
  ofExpectation(probe: number): string | undefined;
  ofInvariant(index: number, address: number): string;
}

function group<T>(entries: readonly (readonly [number, T])[]): Map<number, T[]> {
  const groups = new Map<number, T[]>();
  for (const [key, value] of entries) groups.set(key, [...(groups.get(key) ?? []), value]);
  return groups;
}

/**
 * Turns breakpoints, exception filters and assertions into an observer of the machine, for runs both forwards and
 * backwards.
 */
export class StopConditions {
  private readonly code: ReadonlyMap<number, readonly (StopTarget & { breakpoint: Breakpoint })[]>;
  private readonly data: ReadonlyMap<number, readonly (WatchedByte & { breakpoint: Breakpoint })[]>;
  private readonly filters: ReadonlySet<string>;
  private readonly loops: ReadonlySet<number>;
  /**
   * The latest branch back to the start of a macro. It is kept until the machine arrives there, since an interrupt may
   * come between.
   */
  private lastLoop: { readonly from: number; readonly to: number; readonly cycles: number } | undefined;

  /** With no `breakpoints`, nothing stops the run. */
  constructor(
    private readonly machine: Machine,
    breakpoints: Breakpoints | undefined,
    private readonly assertions: AssertionChecker,
    private readonly verdicts: FailureTexts,
    private readonly analogPins: AnalogPins,
    private readonly finding: FindingAttribute | undefined,
  ) {
    const all = breakpoints?.all ?? [];
    this.filters = breakpoints?.filters ?? new Set();
    this.code = group(
      all.flatMap((breakpoint) =>
        (breakpoint.active?.targets ?? []).map((target) => [target.address, { ...target, breakpoint }] as const),
      ),
    );
    this.data = group(
      all.flatMap((breakpoint) =>
        (breakpoint.active?.data?.bytes ?? []).map((byte) => [byte.address, { ...byte, breakpoint }] as const),
      ),
    );
    this.loops = new Set([...this.code.values()].flat().flatMap(({ loops = [] }) => loops));
    machine.rom.setTraps(new Set([...this.code.keys(), ...this.loops, ...assertions.traps]));
    machine.watch(new Set([...this.data.keys(), ...analogPins.addresses]));
  }

  /** `file:line`, or the address where there is no line. */
  describePlace(address: number): string {
    const statement = this.machine.program.source?.statementAt(address);
    return statement ? placeOf(statement) : hex(address, 3);
  }

  observer(listener: StopListener): Observer {
    const { machine, filters, finding } = this;
    const raise = (exception: ExceptionFilter, description: string, text: string, isFinding?: boolean): void =>
      listener.stop({ reason: 'exception', exception, description, text, isFinding }, machine.cpu.cycles);
    const fail = (
      code: 'assertion' | 'expectation',
      text: string,
      address: number,
      at?: ObservedFailure['at'],
    ): void => {
      const isFinding = this.isFinding(code, address, at);
      if (!isFinding && !filters.has('assertion')) return listener.log?.(text, address);
      raise('assertion', code === 'assertion' ? 'Assertion failed' : 'Expectation failed', text, isFinding);
    };
    return {
      arrived: (address) => this.arrived(address, listener),
      accessed: (data, access, address) => this.accessed(data, access, address, listener),
      executed: (address, popped) => {
        if (this.loops.has(address)) this.lastLoop = { from: address, to: machine.address, cycles: machine.cpu.cycles };
        if (!filters.has('assertion') && finding?.code !== 'assertion') return;
        const failure = this.assertions.check(machine, address, popped);
        if (!failure) return;
        const { at } = failure.assertion;
        fail('assertion', `${failure.message} (${placeOf(at)})`, address, at);
      },
      violated: (index, address) => fail('assertion', this.verdicts.ofInvariant(index, address), address),
      probed: (probe) => {
        const failure = probe === SCENARIO_END ? undefined : this.verdicts.ofExpectation(probe);
        if (failure) fail('expectation', failure, machine.place);
      },
      interrupted: (number) =>
        filters.has('interrupt') &&
        raise('interrupt', 'Interrupt', `Entered ${interruptName(machine.program.device, number)}.`),
      noticed: (notice) => {
        const isFinding = this.isFinding(notice.kind, notice.address);
        if (!isFinding && !filters.has(FILTER_OF_NOTICE[notice.kind])) return;
        const moment = notice.kind === 'watchdog-reset' ? machine.cpu.cycles : machine.instructionStart;
        listener.stop({ ...this.stopFor(notice), isFinding }, moment);
      },
    };
  }

  /** Without `at`, the failure's line is that of its instruction. */
  private isFinding(code: ObservedFailure['code'], address: number, at?: ObservedFailure['at']): boolean {
    const { finding, machine } = this;
    if (!finding) return false;
    const place = at ?? machine.program.source?.statementAt(address);
    return isFinding(finding, { code, address, seconds: machine.seconds, at: place });
  }

  private stopFor({ kind, describe, address }: Notice): Stop {
    return {
      reason: 'exception',
      exception: FILTER_OF_NOTICE[kind],
      description: NOTICE_TITLES[kind],
      text: `${describe()} (${this.describePlace(address)})`,
    };
  }

  private arrived(address: number, listener: StopListener): void {
    const { machine } = this;
    const loop = this.lastLoop?.to === address && this.lastLoop.cycles <= machine.cpu.cycles ? this.lastLoop.from : -1;
    if (this.lastLoop?.to === address) this.lastLoop = undefined;
    for (const { breakpoint, hidden, loops } of this.code.get(address) ?? []) {
      if (loops?.includes(loop)) continue;
      const trigger = breakpoint.active?.trigger;
      const fired = trigger?.fires(machine, machine.cpu.cycles, !listener.log);
      if (fired === true && trigger?.isLogPoint) listener.log?.(trigger.logText(machine), address);
      else if (fired)
        listener.stop(
          {
            reason: breakpoint.request.reason,
            hitBreakpointIds: [breakpoint.id],
            hidden,
            text: fired === true ? undefined : fired,
          },
          machine.cpu.cycles,
        );
    }
  }

  private accessed(data: number, access: 'read' | 'write', address: number, listener: StopListener): void {
    const { machine } = this;
    if (this.analogPins.addresses.includes(data)) this.analogPins.check();
    for (const { breakpoint, bank, name } of this.data.get(data) ?? []) {
      const { active, id } = breakpoint;
      if (bank && bank !== machine.chip.banks.selected) continue;
      const wanted = active?.data?.access === 'readWrite' || active?.data?.access === access;
      const fired = wanted && active.trigger.fires(machine, machine.instructionStart, !listener.log);
      if (!fired) continue;
      const value = formatByte(machine.data.peek(data)) + bankSuffix(machine, [dataAddress(data, bank)]);
      const what = `${this.describePlace(address)} ${access === 'read' ? 'reads' : 'writes'} ${name}: ${value}.`;
      listener.stop(
        { reason: 'data breakpoint', hitBreakpointIds: [id], text: fired === true ? what : fired },
        machine.instructionStart,
      );
    }
  }
}
