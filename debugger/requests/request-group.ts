import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../../core/text/input-error';
import type { Client } from '../client';
import { Breakpoints } from '../session/breakpoints';
import type { Session } from '../session/session';

/** The state that lasts from `initialize` to `disconnect`. A restart replaces the session, and keeps the rest. */
export class DebugConnection {
  readonly breakpoints = new Breakpoints();
  current: Session | undefined;
  configured = false;
  /**
   * The timer that sends `initialized`, which asks the client for its breakpoints. Undefined once that has been sent.
   */
  initializedTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly client: Client,
    readonly capabilities: DebugProtocol.Capabilities,
  ) {}

  get session(): Session {
    if (!this.current) throw new InputError('No program has been launched.');
    return this.current;
  }
}

/** Returns the response's body. An InputError that it throws becomes the response's message. */
export type RequestHandler = (args: never, connection: DebugConnection) => unknown;

export interface RequestGroup {
  readonly capabilities: DebugProtocol.Capabilities;
  readonly handlers: Readonly<Record<string, RequestHandler>>;
}

export type Body<Response extends DebugProtocol.Response> = Response['body'];
