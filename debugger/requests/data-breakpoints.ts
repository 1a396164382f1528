import type { DebugProtocol } from '@vscode/debugprotocol';
import type { SymbolInfo } from '../../core/assembler/assembly';
import { dataKindAt } from '../../core/devices/data-space';
import { DATA_SIZE } from '../../core/emulator/cells';
import { dataAddress, offsetBy } from '../../core/expressions/memory';
import { bankName } from '../../core/expressions/values';
import { compileWatch } from '../../core/expressions/watch';
import { BANK_SIZE } from '../../core/isa/memory-map';
import { describeData } from '../../core/program/data-names';
import { InputError, messageOf } from '../../core/text/input-error';
import { hex } from '../../core/text/numbers';
import type { Build, BreakpointSite } from '../session/breakpoints';
import { parseReference, referenceOf } from '../session/memory-reference';
import type { Session } from '../session/session';
import { scopeOfFrame } from '../views/call-stack';
import { itemsOf } from '../views/containers';
import type { Item } from '../views/item';
import type { Body, DebugConnection } from './request-group';

type Bytes = NonNullable<Item['bytes']>;

const NOT_DATA = 'Only bytes of the data space, 00h to FFh, can be watched.';

function checkRange({ program: { device } }: Build, { at: { space, address }, length }: Bytes): void {
  const size = space === 'data' ? DATA_SIZE : BANK_SIZE;
  if (space === 'rom' || !(address >= 0 && length >= 1 && address + length <= size)) throw new InputError(NOT_DATA);
  if (space === 'data' && length === 1 && dataKindAt(device, address) === 'missing')
    throw new InputError(`The ${device.name} has nothing at data address ${hex(address)}.`);
}

/** `buf`, or `buf+1`. */
function offsetName({ name, value = 0 }: SymbolInfo, address: number): string {
  return `${name}${address > value ? '+' : ''}${address - value || ''}`;
}

/** `first (00h in RAM bank 08h)` */
function describe({ program }: Build, { at, variable }: Bytes, offset = 0): string {
  const { space, address } = offsetBy(at, offset);
  const bank = typeof space === 'object' ? ` in ${bankName(space)}` : '';
  return variable ? `${offsetName(variable, address)} (${hex(address)}${bank})` : describeData(program, address) + bank;
}

/**
 * Reads an id such as `data:0x85+2 buf+1`, which is two bytes. The name wins over the address, because a rebuild may
 * have moved the variable.
 */
function parseDataId({ scope, program }: Build, dataId: string): Bytes {
  const [range, origin = ''] = dataId.split(' ');
  const [reference, length = '1'] = range.split('+');
  const [name, offset = '0'] = origin.split(/(?=[+-])/);
  const variable = scope.lookup(name);
  if (variable?.value === undefined) return { at: parseReference(program.device, reference), length: Number(length) };
  const at = dataAddress(variable.value + Number(offset), scope.banks?.get(variable));
  return { at, length: Number(length), variable };
}

export function placeOnData(
  build: Build,
  { dataId, accessType = 'write' }: DebugProtocol.DataBreakpoint,
): BreakpointSite {
  const bytes = parseDataId(build, dataId);
  checkRange(build, bytes);
  const { space, address } = bytes.at;
  const watched = Array.from({ length: bytes.length }, (_, offset) => ({
    address: address + offset,
    bank: typeof space === 'object' ? space : undefined,
    name: describe(build, bytes, offset),
  }));
  return { data: { bytes: watched, access: accessType } };
}

function bytesAskedFor(session: Session, args: DebugProtocol.DataBreakpointInfoArguments): Bytes | undefined {
  const { variablesReference, name, frameId, asAddress } = args;
  const { machine, scope } = session;
  if (variablesReference) return itemsOf(session, variablesReference).find((item) => item.name === name)?.bytes;
  const { expression, start, count = 1, format } = compileWatch(name, scopeOfFrame(session, frameId));
  const { place, read } = expression;
  const base = place?.kind === 'data' ? place.base : expression.base;
  if (place && place.kind !== 'data' && !asAddress) return undefined;
  const locate = start ?? (place?.kind === 'data' ? place.locate : undefined);
  const at = locate?.(machine) ?? dataAddress(read(machine), base && scope.banks?.get(base));
  return { at, length: count * (format?.size ?? 1), variable: base?.kind === 'variable' ? base : undefined };
}

export function dataBreakpointInfo(
  args: DebugProtocol.DataBreakpointInfoArguments,
  { session }: DebugConnection,
): Body<DebugProtocol.DataBreakpointInfoResponse> {
  try {
    const asked = bytesAskedFor(session, args);
    if (!asked) throw new InputError(NOT_DATA);
    const bytes = { ...asked, length: args.bytes ?? asked.length };
    const { at, length, variable } = bytes;
    checkRange(session, bytes);
    return {
      dataId:
        referenceOf(at) + (length > 1 ? `+${length}` : '') + (variable ? ` ${offsetName(variable, at.address)}` : ''),
      description: describe(session, bytes) + (length > 1 ? `, ${length} bytes` : ''),
      accessTypes: ['read', 'write', 'readWrite'],
    };
  } catch (error) {
    return { dataId: null, description: messageOf(error) };
  }
}
