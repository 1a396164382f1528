import type { DebugProtocol } from '@vscode/debugprotocol';
import { Event } from '@vscode/debugadapter';
import { URI } from 'vscode-uri';
import type { CustomEvents } from './protocol';

export type OutputPlace = Pick<DebugProtocol.OutputEvent['body'], 'source' | 'line' | 'column'>;

/** The editor at the other end: how it numbers lines, what it supports, and how to send it events. */
export class Client {
  capabilities: Partial<DebugProtocol.InitializeRequestArguments> = {};
  /** Events are held here while a request is handled, so that they follow its response. */
  private held: DebugProtocol.Event[] | undefined;

  constructor(private readonly deliver: (event: DebugProtocol.Event) => void) {}

  /** The number of the client's first line. Our own lines count from 0. */
  get firstLine(): number {
    return this.capabilities.linesStartAt1 === false ? 0 : 1;
  }

  get firstColumn(): number {
    return this.capabilities.columnsStartAt1 === false ? 0 : 1;
  }

  toPath(clientPath: string): string {
    return /^file:/i.test(clientPath) ? URI.parse(clientPath).fsPath : clientPath;
  }

  fromPath(path: string): string {
    return this.capabilities.pathFormat === 'uri' ? URI.file(path).toString() : path;
  }

  send(name: string, body?: object): void {
    const event = new Event(name, body);
    if (this.held) this.held.push(event);
    else this.deliver(event);
  }

  /**
   * Goes out before the response to the request in hand.
   * VS Code forgets the reason of a stop if `continued` comes straight before it, with no response in between.
   */
  sendContinued(threadId: number): void {
    this.deliver(new Event('continued', { threadId, allThreadsContinued: true }));
  }

  sendCustom<Name extends keyof CustomEvents>(name: Name, body: CustomEvents[Name]): void {
    this.send(name, body);
  }

  print(text: string, category: 'console' | 'stdout' | 'stderr' = 'console', place: OutputPlace = {}): void {
    this.send('output', { category, output: `${text}\n`, ...place });
  }

  holdEvents(): void {
    this.held = [];
  }

  releaseEvents(): void {
    const { held = [] } = this;
    this.held = undefined;
    for (const event of held) this.deliver(event);
  }
}
