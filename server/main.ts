import { createConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { lifecycleGuard } from './lifecycle';
import { serve } from './server';

export function startLanguageServer(): void {
  const { strategy, writer } = lifecycleGuard(new StreamMessageWriter(process.stdout));
  const connection = createConnection(new StreamMessageReader(process.stdin), writer, { messageStrategy: strategy });
  // Exit when the input closes, so that a client that quits without sending `exit` leaves no process behind.
  process.stdin.on('end', () => setTimeout(() => process.exit(1), 200));
  serve(connection);
  connection.listen();
}
