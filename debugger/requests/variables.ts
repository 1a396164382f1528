import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../../core/text/input-error';
import { itemsOf, SCOPES } from '../views/containers';
import type { Item } from '../views/item';
import { announceMemoryChange } from './memory';
import type { Body, DebugConnection, RequestGroup } from './request-group';

function variableOf(
  { client: { capabilities }, session }: DebugConnection,
  { name, value, note, expression, memory, children, set }: Item,
): DebugProtocol.Variable {
  return {
    name,
    value,
    type: capabilities.supportsVariableType ? note : undefined,
    evaluateName: expression,
    memoryReference: memory,
    variablesReference: session.containers.numberOf(children),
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
        presentationHint: name === 'CPU' || name === 'Registers' ? 'registers' : undefined,
      })),
    }),
    variables(
      { variablesReference, filter, start = 0, count }: DebugProtocol.VariablesArguments,
      connection,
    ): Body<DebugProtocol.VariablesResponse> {
      const items = filter === 'indexed' ? [] : itemsOf(connection.session, variablesReference);
      return {
        variables: items.slice(start, count ? start + count : undefined).map((item) => variableOf(connection, item)),
      };
    },
    setVariable(
      { variablesReference, name, value }: DebugProtocol.SetVariableArguments,
      connection,
    ): Body<DebugProtocol.SetVariableResponse> {
      const find = (): Item | undefined =>
        itemsOf(connection.session, variablesReference).find((item) => item.name === name);
      const set = find()?.set;
      if (!set) throw new InputError(`${name} cannot be changed.`);
      set(value);
      announceMemoryChange(connection);
      const changed = find();
      return {
        value: changed?.value ?? value,
        variablesReference: connection.session.containers.numberOf(changed?.children),
      };
    },
  },
};
