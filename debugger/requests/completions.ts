import type { DebugProtocol } from '@vscode/debugprotocol';
import { registerAt } from '../../core/devices/data-space';
import { FORMATS } from '../../core/expressions/formats';
import { isData } from '../../core/expressions/names';
import { namesInScope, type Scope } from '../../core/expressions/scope';
import { macroOf } from '../../core/program/names-at';
import { scopeOfFrame } from '../views/call-stack';
import { CONSOLE_COMMANDS } from './evaluate';
import type { Body, RequestGroup } from './request-group';

type Proposal = Pick<DebugProtocol.CompletionItem, 'label' | 'type' | 'detail'>;

/** The bits to offer after `name.`: the device's names for a register, and the program's own names for any byte. */
function bitsOf(scope: Scope, name: string): string[] {
  const symbol = scope.lookup(name);
  if (!isData(symbol)) return [];
  const fields = registerAt(scope.device, symbol.value ?? 0)?.fields ?? [];
  return [...fields, ...(scope.operands?.bitsOf(symbol) ?? [])].map((bit) => `${name}.${bit.name}`);
}

function namesFor(scope: Scope, typed: string): Proposal[] {
  const { map, statement } = scope;
  const parameters = (map && statement && macroOf(map, map.callOf(statement))?.parameters) ?? [];
  const bits = typed.includes('.') ? bitsOf(scope, typed.split('.')[0]) : [];
  const names = new Set([...parameters.map(({ name }) => name), ...namesInScope(scope), ...bits]);
  return [...names].map((label) => ({ label, type: 'variable' }));
}

/** What may stand at the end of `before`, and the prefix that has been typed. */
function proposalsAfter(before: string, scope: Scope): [Proposal[], string] {
  if (before.startsWith('.')) return [CONSOLE_COMMANDS.map((label) => ({ label, type: 'keyword' })), before];
  const suffix = /(?<!'),\s*(\w*)$/.exec(before)?.[1];
  if (suffix !== undefined)
    return [FORMATS.map(({ name, description }) => ({ label: name, type: 'keyword', detail: description })), suffix];
  const typed = /[\w$.]*$/.exec(before)?.[0] ?? '';
  return [namesFor(scope, typed), typed];
}

export const completionRequests: RequestGroup = {
  capabilities: { supportsCompletionsRequest: true, completionTriggerCharacters: ['.', ','] },
  handlers: {
    completions(
      { text, line, column, frameId }: DebugProtocol.CompletionsArguments,
      { session, client },
    ): Body<DebugProtocol.CompletionsResponse> {
      const whole = text.split('\n')[line === undefined ? 0 : line - client.firstLine] ?? '';
      const before = whole.slice(0, column - client.firstColumn);
      const [proposals, typed] = proposalsAfter(before, scopeOfFrame(session, frameId));
      const start = before.length - typed.length + client.firstColumn;
      return {
        targets: proposals
          .filter(({ label }) => label.toLowerCase().startsWith(typed.toLowerCase()))
          .map((proposal) => ({ ...proposal, start, length: typed.length })),
      };
    },
  },
};
