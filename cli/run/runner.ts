import { setImmediate } from 'node:timers/promises';
import { interruptName } from '../../core/devices/names';
import type { Machine, RunEnd, RunLimit } from '../../core/emulator/machine';
import { NoticeFilter } from '../../core/emulator/notices';
import type { VcdWriter } from '../../core/emulator/vcd';
import type { AssertionChecker } from '../../core/testing/assertions';
import { NEVER_CHECKED } from '../../core/testing/invariants';
import type { Span } from '../../core/text/source-file';
import { drained, printLine } from '../terminal';
import type { Verdicts } from './expectations';
import type { Reason } from './outcome';
import { failureLine, noticeLine, ProgressLine, severityOf, Tracer } from './reporting';

export interface RunPlan {
  /** The program as the user named it. */
  readonly file: string;
  readonly show: (file: string) => string;
  /** Called after each warning. */
  readonly warned: () => void;
  readonly checker: AssertionChecker | undefined;
  readonly verdicts: Verdicts;
  readonly limit: RunLimit;
  readonly until: number | undefined;
  readonly traceTo: NodeJS.WriteStream | undefined;
  readonly vcd: VcdWriter | undefined;
  readonly signal: AbortSignal;
}

const WORK_PER_SLICE = 5_000_000;
const WORK_PER_TRACED_SLICE = 50_000;

/** Runs in slices, so that progress shows, output flows and Ctrl+C is handled. */
export async function runToEnd(
  machine: Machine,
  { file, show, warned, checker, verdicts, limit, until, traceTo, vcd, signal }: RunPlan,
): Promise<Reason> {
  const filter = new NoticeFilter();
  const failed = new Set<object | string>();
  const progress = new ProgressLine();
  const tracer = traceTo && new Tracer(machine);
  const warn = (at: Span, message: string): void => {
    progress.clear();
    printLine(failureLine(machine, show, at, message));
    warned();
  };
  checker?.invariants.attachTo(machine);
  machine.trapEverywhere = tracer !== undefined;
  machine.rom.setTraps(new Set([...(until === undefined ? [] : [until]), ...(checker?.traps ?? [])]));
  machine.observer = {
    arrived: (address) => address === until && machine.requestStop(),
    executed(address, popped) {
      tracer?.executed(address);
      const failure = checker?.check(machine, address, popped);
      if (!failure || failed.has(failure.assertion)) return;
      failed.add(failure.assertion);
      warn(failure.assertion.at, failure.message);
    },
    violated(index, address) {
      if (!checker || failed.has(`${index} ${address}`)) return;
      failed.add(`${index} ${address}`);
      const { at, message } = checker.invariants.describe(machine, index, address);
      warn(at, message);
    },
    probed(probe) {
      const line = verdicts.check(probe);
      if (line === undefined) return;
      progress.clear();
      printLine(line);
    },
    interrupted: tracer && ((number) => tracer.note(interruptName(machine.program.device, number))),
    signalled: vcd && ((time, number, level) => vcd.change(time, number, level)),
    noticed(notice) {
      if (notice.kind === 'watchdog-reset') tracer?.note('watchdog reset');
      if (!filter.isNew(notice)) return;
      progress.clear();
      printLine(noticeLine(machine, file, show, notice));
      if (severityOf(notice) === 'warning') warned();
    },
  };

  let end: RunEnd = machine.announce() ? 'stopped' : 'work';
  while (end === 'work' && !signal.aborted) {
    end = machine.run({ ...limit, work: tracer ? WORK_PER_TRACED_SLICE : WORK_PER_SLICE });
    if (tracer) traceTo.write(tracer.take());
    else
      progress.update(
        machine.seconds,
        Math.max(machine.cpu.cycles / (limit.cycles ?? Infinity), machine.timebase.time / (limit.time ?? Infinity)),
      );
    await drained();
    await setImmediate();
  }
  progress.clear();
  for (const { at } of checker?.invariants.unchecked ?? []) warn(at, NEVER_CHECKED);
  return end === 'stopped' ? 'until' : end === 'illegal-opcode' ? end : 'limit';
}
