import { registerAt } from '../../core/devices/data-space';
import type { Register } from '../../core/devices/device';
import { InputError } from '../../core/text/input-error';
import type { Session } from '../session/session';
import { flagItems, registerItems, stackItems, timingItems, variableItems } from './cpu';
import type { Item } from './item';
import { memoryItems } from './memory';
import { peripheralItems, pinItems, registerChildren } from './peripherals';

// A container's number says what it holds, so no table of references can go stale.
const FIRST_REGISTER_CONTAINER = 0x100;

export function registerContainer({ address }: Register): number {
  return FIRST_REGISTER_CONTAINER + address;
}

/** A scope's container is its position, counted from 1. */
export const SCOPES: readonly (readonly [name: string, items: (session: Session) => Item[]])[] = [
  ['Registers', registerItems],
  ['Flags', flagItems],
  ['Variables', variableItems],
  ['Peripherals', (session) => peripheralItems(session, registerContainer)],
  ['Stack', stackItems],
  ['Timing', timingItems],
  ['Pins', pinItems],
  ['Memory', ({ machine }) => memoryItems(machine)],
];

export function itemsOf(session: Session, container: number): Item[] {
  if (container >= 1 && container <= SCOPES.length) return SCOPES[container - 1][1](session);
  const register = registerAt(session.program.device, container - FIRST_REGISTER_CONTAINER);
  if (!register) throw new InputError(`There are no variables with the reference ${container}.`);
  return registerChildren(session, register);
}
