import type { Statement } from '../../core/assembler/assembly';
import { interruptName } from '../../core/devices/names';
import { callerPc, type Frame, framesOf } from '../../core/emulator/cpu-state';
import type { Scope } from '../../core/expressions/scope';
import { fetchInstruction } from '../../core/image/fetch';
import { INTERRUPT_VECTORS, physicalAddress, RESET_VECTOR } from '../../core/isa/memory-map';
import { hex } from '../../core/text/numbers';
import type { Session } from '../session/session';

export interface ShownFrame {
  readonly name: string;
  /** The physical address. */
  readonly address: number;
  readonly statement: Statement | undefined;
}

/** The label that the jump or call at `pc` goes to. */
function destinationName({ machine, program }: Session, pc: number, page: number): string | undefined {
  const { form, target } = fetchInstruction(machine.rom.image, pc, page) ?? {};
  if (target === undefined || form?.flow === 'branch') return undefined;
  const address = physicalAddress(target, page);
  return program.source.labelAt(address)?.name ?? hex(address, 3);
}

/** The name of the routine that a stack entry led into; with no entry, of the main program. */
export function routineName(session: Session, entry: Frame | undefined): string {
  const { program, options } = session;
  if (!entry)
    return (
      (program.entry === RESET_VECTOR
        ? destinationName(session, RESET_VECTOR, 0)
        : program.source.labelAt(program.entry)?.name) ?? 'reset'
    );
  const { cause, page } = entry;
  if (cause === 'test') return `${options.test} (test)`;
  if (cause === 'call') return destinationName(session, callerPc(entry), page) ?? 'routine';
  const handler = destinationName(session, INTERRUPT_VECTORS[cause], page);
  return `${handler ? `${handler}: ` : ''}${interruptName(program.device, cause)}`;
}

/** Innermost first. Each level of macro is a frame of its own. */
export function callStack(session: Session): ShownFrame[] {
  const { machine, sources, stop } = session;
  const entries = framesOf(machine.cpu).reverse();
  const callers = entries
    .filter(({ cause }) => cause !== 'test')
    .map((entry) => physicalAddress(callerPc(entry), entry.page));
  return [machine.place, ...callers].flatMap((address, level): ShownFrame[] => {
    const whole = sources.chainAt(address);
    const chain = whole.slice(0, Math.max(1, whole.length - (level === 0 ? (stop.hidden ?? 0) : 0)));
    const routine = routineName(session, entries.at(level));
    const frames = chain.map((statement, depth) => ({
      name: depth === 0 ? routine : `${chain[depth - 1].syntax.operation?.text} (macro)`,
      address,
      statement,
    }));
    return frames.length > 0
      ? frames.reverse()
      : [{ name: `${routine} at ${hex(address, 3)}`, address, statement: undefined }];
  });
}

/** A frame's id is its position, counted from 1. With no frame, names mean what they do outside any line. */
export function scopeOfFrame(session: Session, frameId: number | undefined): Scope {
  return frameId ? { ...session.scope, statement: callStack(session)[frameId - 1]?.statement } : session.scope;
}
