// Two ways to reach the debug adapter. Each gives its standard input and output, and ends with the test.
import { spawn } from 'node:child_process';
import { PassThrough } from 'node:stream';
import { onTestFinished } from 'vitest';
import { Adapter } from '../../debugger/adapter';
import { CLI } from './scratch';

/** `st6 dap`, as an editor starts it. */
export function adapterProcess() {
  const adapter = spawn(process.execPath, [CLI, 'dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => void adapter.kill());
  return adapter;
}

/** The real one ends its process after a disconnect, and here that is the tests' own. */
class LocalAdapter extends Adapter {
  override shutdown() {}
}

/** In this process, behind the real protocol. That saves a third of a second for each session. */
export function localAdapter() {
  const [stdin, stdout] = [new PassThrough(), new PassThrough()];
  const adapter = new LocalAdapter();
  adapter.start(stdin, stdout);
  onTestFinished(() => adapter.handleMessage({ type: 'request', seq: 0, command: 'disconnect' }));
  return { stdin, stdout };
}
