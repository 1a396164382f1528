import { registerAt } from '../../core/devices/data-space';
import { BYTES, TEXT } from '../../core/expressions/formats';
import { showWatch, valuesFrom, type Watch } from '../../core/expressions/watch';
import { referenceOf } from '../session/memory-reference';
import type { Session } from '../session/session';
import { elements } from './bytes';
import type { Container, Item } from './item';
import { registerContainer } from './peripherals';
import { variableChildren } from './variables';

export type Evaluation = Pick<Item, 'value' | 'children' | 'memory'>;

function childrenOf(session: Session, watch: Watch): Container | undefined {
  const { machine, program } = session;
  const { expression, start, count, format = BYTES } = watch;
  const place = expression.place?.kind === 'data' ? expression.place : undefined;
  if (start) {
    const at = start(machine);
    const length = format === TEXT ? valuesFrom(machine, at, watch).length : count;
    const base = place ? place.base : expression.base;
    return length ? elements(session, at, length, base, format === TEXT ? BYTES : format) : undefined;
  }
  if (!place || place.bit !== undefined) return undefined;
  const at = place.locate(machine);
  const register = at.space === 'data' ? registerAt(program.device, at.address) : undefined;
  if (register) return register.fields.length > 0 ? registerContainer(session, register) : undefined;
  return place.base?.value === at.address ? variableChildren(session, place.base, at) : undefined;
}

export function evaluationOf(session: Session, watch: Watch): Evaluation {
  const { machine } = session;
  const { place } = watch.expression;
  const value = showWatch(machine, watch);
  const at = (watch.start ?? (place?.kind === 'data' && place.bit === undefined ? place.locate : undefined))?.(machine);
  return { value, children: childrenOf(session, watch), memory: at && referenceOf(at) };
}
