import type { SymbolInfo } from '../../core/assembler/assembly';
import { BYTES } from '../../core/expressions/formats';
import { type ByteAddress, dataAddress } from '../../core/expressions/memory';
import { programVariables } from '../../core/program/variables';
import type { Session } from '../session/session';
import { elements, fromVariable, memoryItem, ownBits } from './bytes';
import type { Container, Item } from './item';

/** A variable opens as an array, or else into its named bits. */
export function variableChildren(session: Session, variable: SymbolInfo, at: ByteAddress): Container | undefined {
  const length = session.arrayLengths.get(variable);
  return length ? elements(session, at, length, variable) : ownBits(session, variable, at);
}

export function variableItems(session: Session): Item[] {
  return programVariables(session.program).map(({ name, address, symbol }) => {
    const at = dataAddress(address, session.scope.banks?.get(symbol));
    const length = session.arrayLengths.get(symbol) ?? 1;
    const item = memoryItem(session, name, at, BYTES, length > 1 ? `the first of ${length} bytes` : undefined);
    return {
      ...fromVariable({ ...item, bytes: { at, length } }, symbol, at),
      children: variableChildren(session, symbol, at),
    };
  });
}
