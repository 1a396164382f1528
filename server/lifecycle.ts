import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type ResponseMessage,
} from 'vscode-languageserver/node';

/**
 * Enforces the protocol's life cycle: no message is handled before `initialize`, and only `exit` after `shutdown`. The
 * connection must answer through the writer that this gives, so that an `initialize` that failed can be tried again.
 */
export function lifecycleGuard(writer: MessageWriter): { strategy: MessageStrategy; writer: MessageWriter } {
  let phase: 'new' | 'running' | 'shut down' = 'new';
  let initializeId: ResponseMessage['id'] | undefined;
  const watchingWriter: MessageWriter = {
    onError: writer.onError,
    onClose: writer.onClose,
    end: () => writer.end(),
    dispose: () => writer.dispose(),
    write(message) {
      if (Message.isResponse(message) && message.id === initializeId) {
        initializeId = undefined;
        if (message.error) phase = 'new';
      }
      return writer.write(message);
    },
  };
  const strategy: MessageStrategy = {
    handleMessage(message, next) {
      if (!Message.isRequest(message)) {
        const isIgnored = Message.isNotification(message) && phase !== 'running' && message.method !== 'exit';
        return isIgnored ? undefined : next(message);
      }
      const expected = message.method === 'initialize' ? 'new' : 'running';
      if (phase === expected) {
        if (phase === 'new') initializeId = message.id;
        phase = message.method === 'shutdown' ? 'shut down' : 'running';
        return next(message);
      }
      const code = phase === 'new' ? ErrorCodes.ServerNotInitialized : ErrorCodes.InvalidRequest;
      const refusal: ResponseMessage = {
        jsonrpc: '2.0',
        id: message.id,
        error: { code, message: `The server is ${phase === 'new' ? 'not initialized yet' : `${phase} already`}.` },
      };
      return void writer.write(refusal);
    },
  };
  return { strategy, writer: watchingWriter };
}
