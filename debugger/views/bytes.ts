import type { SymbolInfo } from '../../core/assembler/assembly';
import { fixedPlace } from '../../core/expressions/compiled';
import { BYTES, type ValueFormat } from '../../core/expressions/formats';
import { isData } from '../../core/expressions/names';
import { type ByteAddress, offsetBy, whyNoByte } from '../../core/expressions/memory';
import { bankName, bankSuffix } from '../../core/expressions/values';
import { readFormatted } from '../../core/expressions/watch';
import { isUnwritten } from '../../core/emulator/unwritten';
import { hex, hexLiteral } from '../../core/text/numbers';
import { referenceOf } from '../session/memory-reference';
import type { Session } from '../session/session';
import { assignFormatted, assign, isWritable } from '../../core/testing/assign';
import type { Container, Item } from './item';

/** The value that lies at an address, or why there is none. */
export function memoryItem(session: Session, name: string, at: ByteAddress, format = BYTES, note?: string): Item {
  const { machine } = session;
  const { space, address } = at;
  const problem = whyNoByte(machine, at) ?? whyNoByte(machine, offsetBy(at, format.size - 1));
  return {
    name,
    value: problem ?? format.show(readFormatted(machine, at, format)) + bankSuffix(machine, [at]),
    note: [
      space === 'rom' ? `ROM address ${hex(address, 3)}` : hex(address),
      typeof space === 'object' && `in ${bankName(space)}`,
      note,
      isUnwritten(machine, at) && 'never written',
    ]
      .filter(Boolean)
      .join(', '),
    bytes: space === 'rom' ? undefined : { at, length: format.size },
    memory: referenceOf(at),
    set: isWritable(session, at) ? (text) => assignFormatted(session, at, format, text) : undefined,
  };
}

/** The name of a register, unless the program has taken it for something else. */
export function registerExpression({ scope }: Session, name: string, address: number): string {
  const symbol = scope.lookup(name);
  return isData(symbol) && symbol.value === address ? name : `[${hexLiteral(address)}]`;
}

/** `buf` or `[&buf+2]` */
export function expressionFrom({ name, value = 0 }: SymbolInfo, { address }: ByteAddress): string {
  return address === value ? name : `[&${name}${address > value ? '+' : ''}${address - value}]`;
}

/**
 * Ties an item to the variable that its byte is counted from, so that it follows the variable when a rebuild moves it.
 */
export function fromVariable(item: Item, base: SymbolInfo, at: ByteAddress): Item {
  return { ...item, expression: expressionFrom(base, at), bytes: item.bytes && { ...item.bytes, variable: base } };
}

/** The bits of a byte that the program has names for. */
export function ownBits(session: Session, base: SymbolInfo, at: ByteAddress): Container | undefined {
  const offset = at.address - (base.value ?? 0);
  const bits = session.scope.operands?.bitsOf(base, offset) ?? [];
  const items = (): Item[] =>
    bits.map(({ name, bit }) => {
      const item = fromVariable(memoryItem(session, name, at), base, at);
      const isFlag = /^flags\.[zc]$/i.test(`${base.name}.${name}`);
      return {
        ...item,
        value: whyNoByte(session.machine, at) ?? String((readFormatted(session.machine, at, BYTES) >> bit) & 1),
        note: `bit ${bit}`,
        expression: offset === 0 ? `${base.name}.${isFlag ? bit : name}` : `${item.expression}>>${bit}&1`,
        set: item.set && ((text) => assign(session, { ...fixedPlace(at), bit }, text)),
      };
    });
  return bits.length > 0 ? { key: `bits ${base.name} ${referenceOf(at)}`, items } : undefined;
}

/** `count` values from `start` upwards. */
export function elements(
  session: Session,
  start: ByteAddress,
  count: number,
  base: SymbolInfo | undefined,
  format: ValueFormat = BYTES,
): Container {
  const suffix = format === BYTES ? '' : `,${format.name}`;
  const element = (_: unknown, index: number): Item => {
    const at = offsetBy(start, index * format.size);
    const item = memoryItem(session, `[${index}]`, at, format);
    if (at.space === 'rom')
      return { ...item, expression: base && `${base.name}+${at.address - (base.address ?? 0)},1${suffix}` };
    if (!base) return { ...item, expression: `[${hexLiteral(at.address)}]${suffix}` };
    const named = fromVariable(item, base, at);
    return {
      ...named,
      expression: expressionFrom(base, at) + suffix,
      children: suffix ? undefined : ownBits(session, base, at),
    };
  };
  return {
    key: `${referenceOf(start)} ${count} ${base?.name}${suffix}`,
    items: () => Array.from({ length: count }, element),
  };
}
