import { registerAt } from '../devices/data-space';
import type { MachinePlace } from '../expressions/compiled';
import type { ByteAddress } from '../expressions/memory';
import type { Machine } from './machine';
import type { Sensitivity } from './monitors';

/** All that can change one byte, apart from a reset and an edit. */
function sensitivityOfByte({ program: { device }, data }: Machine, { space, address }: ByteAddress): Sensitivity {
  if (space === 'rom' || address < 0 || address > 0xff) return {};
  const kind = space === 'data' ? data.kindAt(address) : 'bank';
  if (kind === 'bank') {
    // A write to EECTL can store a whole EEPROM row, so it may change this byte too.
    const addresses = [address, device.eectl, space === 'data' ? device.drbr : undefined];
    return { written: addresses.filter((other) => other !== undefined) };
  }
  if (kind === 'window') return { written: [device.drwr] };
  const register = registerAt(device, address);
  if (data.isSteady(address)) return { steady: [address] };
  return register?.modelled && register.access !== 'write-only' ? { eachCycle: true } : { written: [address] };
}

function sensitivityOfPlace(machine: Machine, place: MachinePlace): Sensitivity {
  if (place.kind === 'pin') return { pins: [place.pin] };
  if (place.kind === 'cycles') return { eachCycle: true };
  if (place.kind !== 'data' || place.isIndirect) return { eachInstruction: true };
  try {
    return sensitivityOfByte(machine, place.locate(machine));
  } catch {
    // An address such as [1/0] is never read.
    return {};
  }
}

/** What can change an expression that reads these places. */
export function sensitivityOf(machine: Machine, places: readonly MachinePlace[]): Sensitivity {
  const all = places.map((place) => sensitivityOfPlace(machine, place));
  return {
    written: all.flatMap(({ written = [] }) => written),
    steady: all.flatMap(({ steady = [] }) => steady),
    pins: all.flatMap(({ pins = [] }) => pins),
    eachInstruction: all.some(({ eachInstruction }) => eachInstruction),
    eachCycle: all.some(({ eachCycle }) => eachCycle),
  };
}
