import { History, type ReplaySearch } from '../../core/emulator/history';
import type { Machine, RunEnd } from '../../core/emulator/machine';
import { NoticeFilter } from '../../core/emulator/notices';
import type { Observer } from '../../core/emulator/observer';
import type { RunConsole } from './console';
import { Throttle, REST_MS } from './throttle';
import type { Recorder } from './recorder';
import { SCENARIO_END } from './set-up';
import type { Goal } from './step-goals';
import type { Stop, StopConditions } from './stop-conditions';

/** The longest that a request waits for a running program. */
const SLICE_MS = 8;

export interface RunnerWiring {
  readonly machine: Machine;
  readonly recorder: Recorder;
  readonly console: RunConsole;
  readonly speed: number;
  /** Called again for each slice, because breakpoints can change during a run. */
  conditions(): StopConditions;
  /** Called after each slice. */
  progressed(): void;
  stopped(stop: Stop): void;
  /** The test under way has returned or reached its end, or an illegal opcode has ended the run. */
  finished(how: 'returned' | 'illegal-opcode'): void;
}

const HISTORY_START: Stop = {
  reason: 'entry',
  description: 'Start of history',
  text: 'This is the start of the recorded history.',
};

/**
 * A run to the failure named by the launch attribute `finding`. It goes at full speed, and ignores breakpoints and
 * other failures.
 */
interface Replay {
  /** The oscillator time at which to give up. */
  readonly until: number;
  missed(): Stop;
}

interface Outcome {
  stop?: Stop;
  returned?: boolean;
}

/** A replay ends at its finding, or at an illegal opcode, after which nothing can run. */
const endsReplay = ({ isFinding, exception }: Stop): boolean => isFinding === true || exception === 'illegal-opcode';

/** Moves the machine through time, in slices, so that the adapter always answers. */
export class Runner {
  readonly history: History;
  direction: 'forwards' | 'backwards' | undefined;
  private cancel: (() => void) | undefined;
  private readonly reported = new NoticeFilter();

  constructor(private readonly wiring: RunnerWiring) {
    this.history = new History(wiring.machine);
  }

  /** Returns whether anything was running. */
  halt(): boolean {
    const wasRunning = this.direction !== undefined;
    this.cancel?.();
    this.cancel = this.direction = undefined;
    this.wiring.console.flush();
    return wasRunning;
  }

  /** Runs until a stop condition holds or the goal is reached. `announce` first checks the place where the machine is. */
  forwards(goal?: Goal, announce = false, replay?: Replay): void {
    const { machine, speed, recorder } = this.wiring;
    const throttle = new Throttle(machine, replay ? Infinity : speed);
    const until = replay?.until ?? Infinity;
    const outcome: Outcome = {};
    this.start('forwards', () => {
      const deadline = performance.now() + SLICE_MS;
      machine.observer = this.observer(goal, outcome, replay);
      machine.trapEverywhere = goal !== undefined;
      if (announce) machine.announce();
      announce = false;
      let end: RunEnd = 'work';
      while (end === 'work' && !outcome.stop && performance.now() < deadline) {
        end = this.history.forward({ time: Math.min(throttle.allowedTime(), until) });
        recorder.catchUp();
      }
      machine.trapEverywhere = false;
      if (outcome.stop) this.finish(outcome.stop);
      else if (outcome.returned ?? end === 'illegal-opcode') {
        this.halt();
        this.wiring.finished(outcome.returned ? 'returned' : 'illegal-opcode');
      } else if (replay && machine.timebase.time >= until) this.finish(replay.missed());
      return end === 'limit' ? REST_MS : 0;
    });
  }

  /** Prints the log points of the place where a launch stops. */
  logHere(): void {
    this.wiring.machine.observer = this.observer(undefined, {});
    this.wiring.machine.announce();
  }

  /** Goes back to the latest moment at which the program would have stopped. */
  reverse(): void {
    const search: ReplaySearch<Stop> = (hit) =>
      this.wiring.conditions().observer({ stop: (stop, moment) => hit(moment, stop) });
    this.backwards(this.history.searchBack(search), (stop) => stop);
  }

  stepBack(): void {
    const { machine } = this.wiring;
    const before = machine.cpu.cycles;
    // If the step ends on the first moment of history, it is still a normal step, and not a failure to go back.
    this.backwards(this.history.stepBack(), () => (machine.cpu.cycles < before ? { reason: 'step' } : undefined));
  }

  /** Goes back to an oscillator time. For a time in the future, the machine stays where it is. */
  travel(time: number): void {
    const { machine, recorder } = this.wiring;
    const isInReach = time >= machine.timebase.time || this.history.goToTime(time);
    recorder.catchUp();
    this.finish(isInReach ? { reason: 'goto', description: 'Paused at a moment of the analyser' } : HISTORY_START);
  }

  private backwards<Found>(
    search: Generator<void, Found | undefined>,
    toStop: (found: Found | undefined) => Stop | undefined,
  ): void {
    this.start('backwards', () => {
      const deadline = performance.now() + SLICE_MS;
      let step = search.next();
      while (!step.done && performance.now() < deadline) step = search.next();
      this.wiring.recorder.catchUp();
      if (step.done) this.finish(toStop(step.value) ?? HISTORY_START);
      return 0;
    });
  }

  private finish(stop: Stop): void {
    this.halt();
    this.wiring.stopped(stop);
  }

  /** `slice` returns how many milliseconds to rest after it. */
  private start(direction: 'forwards' | 'backwards', slice: () => number): void {
    this.halt();
    this.direction = direction;
    let cancelled = false;
    this.cancel = () => (cancelled = true);
    const turn = (): void => {
      if (cancelled) return;
      const rest = slice();
      this.wiring.progressed();
      if (rest > 0) setTimeout(turn, rest);
      else setImmediate(turn);
    };
    setImmediate(turn);
  }

  private observer(goal: Goal | undefined, outcome: Outcome, replay?: Replay): Observer {
    const { machine, recorder, console } = this.wiring;
    const conditions = this.wiring.conditions();
    const stop = (next: Stop): void => {
      if (replay && !endsReplay(next)) return;
      const { stop: first } = outcome;
      const ids = [...new Set([...(first?.hitBreakpointIds ?? []), ...(next.hitBreakpointIds ?? [])])];
      outcome.stop = { ...(first ?? next), hitBreakpointIds: ids.length > 0 ? ids : undefined };
      machine.requestStop();
    };
    const watching = conditions.observer({ stop, log: (text, address) => console.print(text, address) });
    return {
      ...watching,
      signalled: recorder.signalled,
      decoded: recorder.decoded,
      probed(probe) {
        watching.probed?.(probe);
        if (probe !== SCENARIO_END) return;
        outcome.returned = true;
        machine.requestStop();
      },
      arrived(address) {
        if (outcome.returned) return;
        watching.arrived?.(address);
        const hidden = goal?.reached(address);
        if (hidden !== undefined) stop({ reason: 'step', hidden });
      },
      executed(address, popped) {
        watching.executed?.(address, popped);
        goal?.executed?.();
        if (popped?.cause !== 'test') return;
        outcome.returned = true;
        machine.requestStop();
      },
      noticed: (notice) => {
        const before = outcome.stop;
        watching.noticed?.(notice);
        // Print the notice unless it caused the stop, since a stop prints its own text.
        if (this.reported.isNew(notice) && (before || !outcome.stop))
          console.print(`${conditions.describePlace(notice.address)}: ${notice.describe()}`, notice.address, 'stderr');
      },
    };
  }
}
