import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../../core/text/input-error';
import { optionsForDebugging } from '../session/load';
import { Session, THREAD_ID } from '../session/session';
import type { Body, Conversation, RequestGroup } from './request-group';

/**
 * `initialized` is sent after the launch, so that breakpoints can be verified at once. Some clients launch only after
 * that event, so wait no longer than this.
 */
const LAUNCH_PATIENCE_MS = 200;

type Attributes = Readonly<Record<string, unknown>>;

function inviteConfiguration(conversation: Conversation): void {
  if (!conversation.invitation) return;
  clearTimeout(conversation.invitation);
  conversation.invitation = undefined;
  conversation.client.send('initialized');
}

/** A build that fails leaves the running session as it is. */
function launch(attributes: Attributes, conversation: Conversation): void {
  const { client, breakpoints, current } = conversation;
  current?.saveEeprom();
  const session = new Session(optionsForDebugging(attributes, client), client, breakpoints);
  current?.end();
  conversation.current = session;
  for (const breakpoint of breakpoints.placeIn(session)) client.send('breakpoint', { reason: 'changed', breakpoint });
  if (current) client.sendContinued(THREAD_ID);
  inviteConfiguration(conversation);
  if (conversation.configured) session.start();
}

export const lifecycleRequests: RequestGroup = {
  capabilities: {
    supportsConfigurationDoneRequest: true,
    supportsRestartRequest: true,
    supportsTerminateRequest: true,
  },
  handlers: {
    initialize(args: DebugProtocol.InitializeRequestArguments, conversation): DebugProtocol.Capabilities {
      conversation.client.abilities = args;
      conversation.invitation = setTimeout(() => inviteConfiguration(conversation), LAUNCH_PATIENCE_MS);
      return conversation.capabilities;
    },
    launch,
    attach(): never {
      throw new InputError('There is nothing to attach to: the chip is emulated. Use "request": "launch".');
    },
    configurationDone(_, conversation): void {
      conversation.configured = true;
      conversation.current?.start();
    },
    restart(args: { arguments?: Attributes }, conversation): void {
      const { attributes } = conversation.session.options;
      launch({ noDebug: attributes.noDebug, ...(args.arguments ?? attributes) }, conversation);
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
