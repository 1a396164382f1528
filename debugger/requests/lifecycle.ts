import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../../core/text/input-error';
import { optionsForDebugging } from '../session/load';
import { Session, THREAD_ID } from '../session/session';
import type { Body, DebugConnection, RequestGroup } from './request-group';

/**
 * `initialized` is sent after the launch, so that breakpoints can be verified at once. Some clients launch only after
 * that event, so wait no longer than this.
 */
const LAUNCH_TIMEOUT_MS = 200;

type Attributes = Readonly<Record<string, unknown>>;

function sendInitialized(connection: DebugConnection): void {
  if (!connection.initializedTimer) return;
  clearTimeout(connection.initializedTimer);
  connection.initializedTimer = undefined;
  connection.client.send('initialized');
}

/** A build that fails leaves the running session as it is. */
function launch(attributes: Attributes, connection: DebugConnection): void {
  const { client, breakpoints, current } = connection;
  current?.saveEeprom();
  const session = new Session(optionsForDebugging(attributes, client), client, breakpoints);
  current?.end();
  connection.current = session;
  for (const breakpoint of breakpoints.placeIn(session)) client.send('breakpoint', { reason: 'changed', breakpoint });
  if (current) client.sendContinued(THREAD_ID);
  sendInitialized(connection);
  if (connection.configured) session.start();
}

export const lifecycleRequests: RequestGroup = {
  capabilities: {
    supportsConfigurationDoneRequest: true,
    supportsRestartRequest: true,
    supportsTerminateRequest: true,
  },
  handlers: {
    initialize(args: DebugProtocol.InitializeRequestArguments, connection): DebugProtocol.Capabilities {
      connection.client.capabilities = args;
      connection.initializedTimer = setTimeout(() => sendInitialized(connection), LAUNCH_TIMEOUT_MS);
      return connection.capabilities;
    },
    launch,
    attach(): never {
      throw new InputError('There is nothing to attach to: the chip is emulated. Use "request": "launch".');
    },
    configurationDone(_, connection): void {
      connection.configured = true;
      connection.current?.start();
    },
    restart(args: { arguments?: Attributes }, connection): void {
      const { attributes } = connection.session.options;
      launch({ noDebug: attributes.noDebug, ...(args.arguments ?? attributes) }, connection);
    },
    terminate(_, { current, client }): void {
      current?.end();
      client.send('terminated');
    },
    disconnect: (_, { current }) => current?.end(),
    threads: (_, { current }): Body<DebugProtocol.ThreadsResponse> => ({
      threads: [{ id: THREAD_ID, name: current?.program.device.name ?? 'ST6' }],
    }),
  },
};
