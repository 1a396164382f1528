import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../../core/text/input-error';
import { hex, hexDigits } from '../../core/text/numbers';
import type { DebugRequests } from '../protocol';
import { parseReference } from '../session/memory-reference';
import { dumpMemory, memorySpace, memorySpaces } from '../views/memory';
import type { Body, DebugConnection, RequestGroup } from './request-group';

/**
 * Tells the client that all memory spaces changed, since one write can show in several: a bank and the data space, or
 * ROM and its window.
 */
export function announceMemoryChange({ client, session }: DebugConnection): void {
  if (!client.capabilities.supportsMemoryEvent) return;
  for (const { reference, size } of memorySpaces(session.machine))
    client.send('memory', { memoryReference: reference, offset: 0, count: size });
}

export const memoryRequests: RequestGroup = {
  capabilities: { supportsReadMemoryRequest: true, supportsWriteMemoryRequest: true },
  handlers: {
    readMemory(
      { memoryReference, offset, count }: DebugProtocol.ReadMemoryArguments,
      { session: { machine } },
    ): Body<DebugProtocol.ReadMemoryResponse> {
      const { space, address } = parseReference(machine.program.device, memoryReference, offset);
      const memory = memorySpace(machine, space);
      if (address < 0) return { address: String(address), unreadableBytes: Math.min(count, -address) };
      const bytes = Uint8Array.from({ length: Math.max(0, Math.min(count, memory.size - address)) }, (_, index) =>
        memory.peek(address + index),
      );
      return {
        address: `0x${hexDigits(address)}`,
        data: Buffer.from(bytes).toString('base64'),
        unreadableBytes: bytes.length < count ? count - bytes.length : undefined,
      };
    },
    writeMemory(
      { memoryReference, offset, data, allowPartial }: DebugProtocol.WriteMemoryArguments,
      connection,
    ): Body<DebugProtocol.WriteMemoryResponse> {
      const { session } = connection;
      const { space, address } = parseReference(session.program.device, memoryReference, offset);
      const memory = memorySpace(session.machine, space);
      const bytes = Buffer.from(data, 'base64');
      const refused = bytes.findIndex(
        (_, index) => address < 0 || address + index >= memory.size || !memory.isWritable(address + index),
      );
      if (refused >= 0 && !allowPartial)
        throw new InputError(`${memory.title}: ${hex(address + refused)} cannot be written, so nothing was.`);
      const written = refused < 0 ? bytes : bytes.subarray(0, refused);
      if (written.length > 0) session.edit(() => memory.poke(address, written));
      announceMemoryChange(connection);
      return { offset: allowPartial ? (offset ?? 0) : undefined, bytesWritten: written.length };
    },
    'st6/memory': (_, { session }): DebugRequests['st6/memory'][1] => ({
      text: `${memorySpaces(session.machine).map(dumpMemory).join('\n\n')}\n`,
    }),
  },
};
