import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type ResponseMessage,
} from 'vscode-languageserver/node';

/** Holds messages to the protocol's life cycle: nothing counts before `initialize`, and only `exit` after `shutdown`. */
export function lifecycleGuard(writer: MessageWriter): MessageStrategy {
  let phase: 'new' | 'running' | 'shut down' = 'new';
  return {
    handleMessage(message, next) {
      if (!Message.isRequest(message)) {
        const isIgnored = Message.isNotification(message) && phase !== 'running' && message.method !== 'exit';
        return isIgnored ? undefined : next(message);
      }
      const expected = message.method === 'initialize' ? 'new' : 'running';
      if (phase === expected) {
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
}
