import { InputError } from '../../core/text/input-error';
import type { Session } from '../session/session';
import { cpuItems, flagItems, registerItems, stackItems, timingItems } from './cpu';
import type { Item } from './item';
import { memoryItems } from './memory';
import { peripheralItems, pinItems } from './peripherals';
import { variableItems } from './variables';

/**
 * The scopes of the Variables view. A scope's reference is its position, counted from 1. Editors open the first one by
 * themselves.
 */
export const SCOPES: readonly (readonly [name: string, items: (session: Session) => Item[]])[] = [
  ['CPU', cpuItems],
  ['Registers', registerItems],
  ['Flags', flagItems],
  ['Variables', variableItems],
  ['Peripherals', peripheralItems],
  ['Stack', stackItems],
  ['Timing', timingItems],
  ['Pins', pinItems],
  ['Memory', ({ machine }) => memoryItems(machine)],
];

export function itemsOf(session: Session, reference: number): Item[] {
  if (reference >= 1 && reference <= SCOPES.length) return SCOPES[reference - 1][1](session);
  const container = session.containers.find(reference);
  if (!container) throw new InputError(`There are no variables with the reference ${reference}.`);
  return container.items();
}
