import { Adapter } from './adapter';

export function startDebugAdapter(): void {
  const adapter = new Adapter();
  process.once('SIGTERM', () => adapter.shutdown());
  adapter.start(process.stdin, process.stdout);
}
