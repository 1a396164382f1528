import { interruptName } from '../../devices/names';
import { pinsOf } from '../../devices/pins';
import { INTERRUPT_VECTORS } from '../../isa/memory-map';
import type { Blocker } from '../timing';
import type { Evidence } from './evidence';

/** What stands in the way of a proof. `text` can follow "because". */
export interface Doubt {
  readonly text: string;
  /** Of the instruction. Physical. */
  readonly address: number | undefined;
  /** What to do about it, as a sentence. */
  readonly advice: string;
  /** The annotation that belongs at that instruction. */
  readonly annotation?: 'loop' | 'every';
}

/** `the loop at wait_key` */
export function loopName({ labelAt }: Pick<Evidence, 'labelAt'>, address: number): string {
  const label = labelAt(address);
  return label === undefined ? 'a loop' : `the loop at ${label}`;
}

/** The pins that a loop tests on its way out. */
function pinsTestedBy({ loops, interpreter }: Evidence, address: number): string[] {
  const { ports } = interpreter.semantics.layout.device;
  const exits = loops.filter(({ firstLine }) => firstLine === address).flatMap(({ copies }) => [...copies[0].exits]);
  const pins = exits.flatMap(({ instruction: { data, bit = 0 } }) =>
    ports.filter(({ dr }) => dr === data).flatMap((port) => pinsOf({ ...port, pins: 1 << bit })),
  );
  return [...new Set(pins.map(({ name }) => name))];
}

export function doubtOf(evidence: Evidence, { reason, address }: Blocker): Doubt {
  if (reason === 'recursion')
    return { text: 'a routine calls itself', address, advice: 'Make it a loop, or end it by a constant.' };
  if (reason === 'unknown')
    return { text: 'control may leave the code', address, advice: 'End this path with a jp or a ret.' };
  if (reason === 'sleep')
    return {
      text: 'no timer is certain to end a sleep',
      address,
      advice: 'Have a timer interrupt it, or put @loop with a time on a loop around it.',
    };
  const pins = pinsTestedBy(evidence, address);
  return {
    text: `${loopName(evidence, address)} ${pins.length > 0 ? `waits for ${pins.join(' or ')}` : 'has no known bound'}`,
    address,
    advice: 'Feed the watchdog in it, or say with @loop how many turns or how long it can take.',
    annotation: 'loop',
  };
}

/** Why the analysis may not have seen all that the program does. */
export function gapsIn(evidence: Evidence): Doubt[] {
  const { interpreter, reachable } = evidence;
  const { device } = interpreter.semantics.layout;
  const gaps: Doubt[] = [];
  for (const { address, facts } of reachable.program) {
    if (facts.loss) gaps.push(doubtOf(evidence, { reason: 'unknown', address }));
    else if (facts.cut === 'unknown')
      gaps.push({ text: 'calls go too deep to follow', address, advice: 'Nest them less deeply.' });
    if (facts.page)
      gaps.push({
        text: 'the page that PRPR selects is not known',
        address,
        advice: 'Write a constant to PRPR first.',
      });
  }
  for (const number of interpreter.unfollowed) {
    const fault = interpreter.vectors[number].slot ? 'restarts the program' : 'is empty';
    const exposed = reachable.program.filter(({ facts }) => facts.mayFire & (1 << number));
    const first = exposed.find(({ facts }) => facts.isStray) ?? exposed.at(0);
    gaps.push({
      text: `${interruptName(device, number)} may be on, and its vector ${fault}`,
      address: first?.address ?? INTERRUPT_VECTORS[number],
      advice: 'Put a reti into the vector.',
    });
  }
  return gaps;
}
