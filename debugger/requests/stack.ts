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
      { session },
    ): Body<DebugProtocol.StackTraceResponse> {
      const frames = callStack(session).map(({ name, address, statement }, index) => {
        const { source, line = 0, column = 0 } = session.sources.placeOf(statement);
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
