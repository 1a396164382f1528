import { DebugSession, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError, messageOf } from '../core/text/input-error';
import { Client } from './client';
import { boardRequests } from './requests/board';
import { breakpointRequests } from './requests/breakpoints';
import { completionRequests } from './requests/completions';
import { disassemblyRequests } from './requests/disassembly';
import { evaluateRequests } from './requests/evaluate';
import { lifecycleRequests } from './requests/lifecycle';
import { memoryRequests } from './requests/memory';
import { DebugConnection, type RequestGroup } from './requests/request-group';
import { stackRequests } from './requests/stack';
import { steppingRequests } from './requests/stepping';
import { variableRequests } from './requests/variables';
import { BuildError } from './session/load';

const GROUPS: readonly RequestGroup[] = [
  lifecycleRequests,
  breakpointRequests,
  steppingRequests,
  stackRequests,
  variableRequests,
  evaluateRequests,
  completionRequests,
  memoryRequests,
  disassemblyRequests,
  boardRequests,
];
const HANDLERS = new Map(GROUPS.flatMap(({ handlers }) => Object.entries(handlers)));
const CAPABILITIES: DebugProtocol.Capabilities = Object.assign({}, ...GROUPS.map(({ capabilities }) => capabilities));

/** Editors show a failure of these requests where the user is looking, so no message box is needed. */
const SHOWN_IN_PLACE: readonly string[] = [
  'evaluate',
  'variables',
  'completions',
  'source',
  'readMemory',
  'disassemble',
];

/** Routes each request to its handler, and turns what that returns or throws into the response. */
export class Adapter extends DebugSession {
  private readonly connection = new DebugConnection(new Client((event) => this.sendEvent(event)), CAPABILITIES);

  override shutdown(): void {
    this.connection.current?.end();
    // Responses that are still on their way must get out first.
    process.stdout.write('', () => process.exit(0));
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { command } = request;
    const { client } = this.connection;
    const response: DebugProtocol.Response = new Response(request);
    client.holdEvents();
    try {
      const handler = HANDLERS.get(command);
      if (!handler) throw new InputError(`The request '${command}' is not supported.`);
      response.body = handler((request.arguments ?? {}) as never, this.connection);
    } catch (error) {
      const message =
        error instanceof InputError ? error.message : `The request '${command}' failed: ${messageOf(error)}`;
      const showUser =
        !SHOWN_IN_PLACE.includes(command) && !command.startsWith('st6/') && !(error instanceof BuildError);
      // A message may quote the user's text. DAP allows such text only in a variable whose name does not start with an
      // underscore.
      const details: DebugProtocol.Message = { id: 1, format: '{text}', variables: { text: message }, showUser };
      Object.assign(response, { success: false, message, body: { error: details } });
      // Send the events first, since a client ends the session at a failed launch and would miss those that explain it.
      client.releaseEvents();
    }
    this.sendResponse(response);
    client.releaseEvents();
    if (command === 'disconnect') this.shutdown();
  }
}
