import type { DebugProtocol } from '@vscode/debugprotocol';
import { visiblePage } from '../../core/image/fetch';
import { MAX_ROM_SIZE } from '../../core/isa/memory-map';
import { InputError } from '../../core/text/input-error';
import { hex } from '../../core/text/numbers';
import { romReference } from '../session/memory-reference';
import { type Session, THREAD_ID } from '../session/session';
import { type Goal, stepInto, stepOut, stepOver, type StepStart } from '../session/step-goals';
import { placeOnLine } from './breakpoints';
import type { Body, DebugConnection, RequestGroup } from './request-group';

type StepArguments = Pick<DebugProtocol.NextArguments, 'granularity'>;

const LONGEST_TRAIL = 10_000;

function beginStep(session: Session, { granularity }: StepArguments): StepStart {
  const { machine, sources, stepStarts } = session;
  const hidden = session.stop.hidden ?? 0;
  session.prepareToMove();
  if (stepStarts.push({ cycles: machine.cpu.cycles, hidden }) > LONGEST_TRAIL) stepStarts.shift();
  return { machine, sources, hidden, byInstruction: granularity === 'instruction' };
}

function stepIn(args: StepArguments, { session }: DebugConnection): void {
  const start = beginStep(session, args);
  // At a macro's call the PC is already on its first instruction, so nothing needs to run.
  if (start.hidden > 0 && !start.byInstruction) session.stopped({ reason: 'step', hidden: start.hidden - 1 });
  else session.runner.forwards(stepInto(start));
}

function leave(start: StepStart, { client }: DebugConnection): Goal {
  const goal = stepOut(start);
  if (!goal) client.print('There is no caller to return to, so this is a step over.');
  return goal ?? stepOver(start);
}

/** Undoes the latest step whole, or else goes back one instruction. */
function stepBack({ granularity }: StepArguments, { session }: DebugConnection): void {
  const { runner, recorder, machine } = session;
  session.prepareToMove();
  const undone = granularity === 'instruction' ? undefined : session.stepStarts.pop();
  if (!undone || undone.cycles < runner.history.start) {
    session.stepStarts = [];
    return runner.stepBack();
  }
  if (undone.cycles < machine.cpu.cycles) runner.history.goTo(undone.cycles);
  recorder.catchUp();
  session.stopped({ reason: 'step', hidden: undone.hidden });
}

function resume(session: Session): Session {
  session.prepareToMove();
  session.stepStarts = [];
  return session;
}

export const steppingRequests: RequestGroup = {
  capabilities: { supportsStepBack: true, supportsSteppingGranularity: true, supportsGotoTargetsRequest: true },
  handlers: {
    continue(_, { session }): Body<DebugProtocol.ContinueResponse> {
      resume(session).runner.forwards();
      return { allThreadsContinued: true };
    },
    reverseContinue: (_, { session }) => resume(session).runner.reverse(),
    pause: (_, { session }) => session.pause(),
    next: (args: StepArguments, { session }) => session.runner.forwards(stepOver(beginStep(session, args))),
    stepIn,
    stepOut: (args: StepArguments, connection) =>
      connection.session.runner.forwards(leave(beginStep(connection.session, args), connection)),
    stepBack,
    'st6/travel'({ seconds }: { seconds: unknown }, { session, client }): void {
      if (typeof seconds !== 'number' || seconds < 0) throw new InputError('A moment is a number of seconds from 0.');
      const { runner } = resume(session);
      // The editor does not know that this custom request moves the program, and would keep showing the reason of the
      // last stop.
      client.sendContinued(THREAD_ID);
      runner.travel(Math.round(seconds * session.machine.timebase.hertz));
    },
    gotoTargets(
      { source, line }: DebugProtocol.GotoTargetsArguments,
      { session, client },
    ): Body<DebugProtocol.GotoTargetsResponse> {
      const { targets, shown } = placeOnLine(client, session, source, line);
      const label = (address: number): string =>
        `${hex(address, 3)}${visiblePage(address) > 0 ? `, page ${visiblePage(address)}` : ''}`;
      // The id is the address plus one, since an id of 0 would count as none.
      return {
        targets: targets.map(({ address }) => ({
          id: address + 1,
          label: label(address),
          line: shown.line ?? line,
          instructionPointerReference: romReference(address),
        })),
      };
    },
    goto({ targetId }: DebugProtocol.GotoArguments, { session }): void {
      if (!(targetId >= 1 && targetId <= MAX_ROM_SIZE)) throw new InputError(`There is no target ${targetId}.`);
      resume(session).jump(targetId - 1);
      session.stopped({ reason: 'goto', hidden: session.stop.hidden });
    },
  },
};
