import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../../core/text/input-error';
import type { Client } from '../client';
import { itemsOf, SCOPES } from '../views/containers';
import type { Item } from '../views/item';
import { announceMemoryChange } from './memory';
import type { Body, RequestGroup } from './request-group';

function variableOf(
  { abilities }: Client,
  { name, value, note, expression, memory, children = 0, set }: Item,
): DebugProtocol.Variable {
  return {
    name,
    value,
    type: abilities.supportsVariableType ? note : undefined,
    evaluateName: expression,
    memoryReference: memory,
    variablesReference: children,
    presentationHint: set ? undefined : { attributes: ['readOnly'] },
  };
}

export const variableRequests: RequestGroup = {
  capabilities: { supportsSetVariable: true },
  handlers: {
    scopes: (): Body<DebugProtocol.ScopesResponse> => ({
      scopes: SCOPES.map(([name], index) => ({
        name,
        variablesReference: index + 1,
        expensive: false,
        presentationHint: index === 0 ? 'registers' : undefined,
      })),
    }),
    variables(
      { variablesReference, filter, start = 0, count }: DebugProtocol.VariablesArguments,
      { session, client },
    ): Body<DebugProtocol.VariablesResponse> {
      const items = filter === 'indexed' ? [] : itemsOf(session, variablesReference);
      return {
        variables: items.slice(start, count ? start + count : undefined).map((item) => variableOf(client, item)),
      };
    },
    setVariable(
      { variablesReference, name, value }: DebugProtocol.SetVariableArguments,
      conversation,
    ): Body<DebugProtocol.SetVariableResponse> {
      const find = (): Item | undefined =>
        itemsOf(conversation.session, variablesReference).find((item) => item.name === name);
      const set = find()?.set;
      if (!set) throw new InputError(`${name} cannot be changed.`);
      set(value);
      announceMemoryChange(conversation);
      const changed = find();
      return { value: changed?.value ?? value, variablesReference: changed?.children };
    },
  },
};
