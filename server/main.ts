import { createConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { lifecycleGuard } from './lifecycle';
import { serve } from './server';

export function startLanguageServer(): void {
  const writer = new StreamMessageWriter(process.stdout);
  const connection = createConnection(new StreamMessageReader(process.stdin), writer, {
    messageStrategy: lifecycleGuard(writer),
  });
  serve(connection);
  connection.listen();
}
