import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../../core/text/input-error';
import { romReference } from '../session/memory-reference';
import { callStack } from '../views/call-stack';
import type { Body, RequestGroup } from './request-group';

export const stackRequests: RequestGroup = {
  capabilities: {},
  handlers: {
    stackTrace(
      { startFrame = 0, levels }: DebugProtocol.StackTraceArguments,
      { session, client },
    ): Body<DebugProtocol.StackTraceResponse> {
      const frames = callStack(session).map(({ name, address, statement }, index) => {
        const { source, line = 0 } = session.sources.placeOf(statement);
        // Any later column makes the editor draw a second arrow, which pushes the line out of its columns.
        const column = source ? client.firstColumn : 0;
        return { id: index + 1, name, source, line, column, instructionPointerReference: romReference(address) };
      });
      return {
        stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
        totalFrames: frames.length,
      };
    },
    source(
      { source, sourceReference }: DebugProtocol.SourceArguments,
      { session: { sources } },
    ): Body<DebugProtocol.SourceResponse> {
      const file = sources.fileOf({ sourceReference, ...source });
      if (file === undefined) throw new InputError('There is no source here. The Disassembly view shows the code.');
      return { content: sources.builtText(file), mimeType: 'text/x-st6' };
    },
  },
};
