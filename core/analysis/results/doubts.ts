import { interruptName } from '../../devices/names';
import { INTERRUPT_VECTORS } from '../../isa/memory-map';
import type { Interpreter } from '../interpreter/interpret';
import type { Blocker, Unbounded } from '../timing';
import type { Runs } from './runs';

/** What stands in the way of a proof. `text` can follow "because". */
export interface Doubt {
  readonly text: string;
  /** Of the instruction. Physical. */
  readonly address: number | undefined;
}

const BLOCKER_TEXT: Readonly<Record<Unbounded, string>> = {
  loop: 'a loop has no known bound',
  sleep: 'no timer is certain to end a sleep',
  recursion: 'a routine calls itself',
  unknown: 'control may leave the code',
};

export function doubtOf({ reason, address }: Blocker): Doubt {
  return { text: BLOCKER_TEXT[reason], address };
}

/** Why the analysis may not have seen all that the program does. */
export function gapsIn(interpreter: Interpreter, runs: Runs): Doubt[] {
  if (!interpreter.isComplete)
    return [{ text: 'the program is too intricate to follow to its end', address: undefined }];
  const { device } = interpreter.parts.layout;
  const gaps: Doubt[] = [];
  for (const { address, visits } of runs.program) {
    if (visits.loss) gaps.push(doubtOf({ reason: 'unknown', address }));
    else if (visits.callTime?.blocker?.reason === 'unknown' && visits.callTime.blocker.address === address)
      gaps.push({ text: 'calls go too deep to follow', address });
    if (visits.page) gaps.push({ text: 'the page that PRPR selects is not known', address });
  }
  for (const number of interpreter.unfollowed) {
    const fault = interpreter.vectors[number].slot ? 'restarts the program' : 'is empty';
    const cause = runs.program.find(({ visits }) => visits.isStray && visits.open & (1 << number));
    const first = cause ?? runs.program.find(({ visits }) => visits.open & (1 << number));
    gaps.push({
      text: `${interruptName(device, number)} may be on, and its vector ${fault}`,
      address: first?.address ?? INTERRUPT_VECTORS[number],
    });
  }
  return gaps;
}
