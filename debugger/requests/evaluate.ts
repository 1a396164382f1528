import type { DebugProtocol } from '@vscode/debugprotocol';
import { registerAt } from '../../core/devices/data-space';
import { compileExpression, namesInScope, scopeOf } from '../../core/expressions/expressions';
import { formatValue } from '../../core/expressions/values';
import { InputError } from '../../core/text/input-error';
import { dataReference } from '../session/memory-reference';
import type { Session } from '../session/session';
import { assign } from '../views/assign';
import { registerContainer } from '../views/containers';
import { dumpMemory, memorySpaces } from '../views/memory';
import { announceMemoryChange } from './memory';
import type { Body, Conversation, RequestGroup } from './request-group';

const HELP = `count + 1          an expression; a register or variable means its content
[x]  [&table+2]    the byte at a data address; &name is the address of a variable
tscr.TMZ  count.7  one bit
pc  cycles  flags.z  flags.c  pins.PA0
count = 5          sets a variable, [address], bit, flag or the pc
pins.PB0 = 2.5V    drives a pin: 0, 1, a voltage, or z to let go
.dump [rom|banks]  shows the data space, ROM or the banks`;

const CONSOLE_COMMANDS = ['.help', '.dump', '.dump rom', '.dump banks'];

function runCommand({ machine }: Session, command: string): string {
  const [data, ...rest] = memorySpaces(machine);
  const spaces = new Map([
    ['.dump', [data]],
    ['.dump banks', rest.slice(0, -1)],
    ['.dump rom', rest.slice(-1)],
  ]).get(command);
  if (spaces) return spaces.map(dumpMemory).join('\n\n') || `The ${machine.program.device.name} has no banks.`;
  if (command === '.help') return HELP;
  throw new InputError(`'${command}' is not a command. There are ${CONSOLE_COMMANDS.join(', ')}.`);
}

function show({ machine, program }: Session, text: string): Body<DebugProtocol.EvaluateResponse> {
  const { read, place } = compileExpression(text, scopeOf(program));
  const value = read(machine);
  const address = place?.kind === 'data' && place.bit === undefined ? place.address(machine) : undefined;
  const register = address === undefined ? undefined : registerAt(program.device, address);
  return {
    result: !place && text.trim().toLowerCase() === 'cycles' ? String(value) : formatValue(value, place),
    variablesReference: register?.fields.length ? registerContainer(register) : 0,
    memoryReference: address === undefined ? undefined : dataReference(address),
  };
}

function set(conversation: Conversation, target: string, value: string): Body<DebugProtocol.EvaluateResponse> {
  const { session } = conversation;
  assign(session, compileExpression(target, scopeOf(session.program)).place, value);
  announceMemoryChange(conversation);
  return show(session, target);
}

export const evaluateRequests: RequestGroup = {
  capabilities: {
    supportsEvaluateForHovers: true,
    supportsSetExpression: true,
    supportsCompletionsRequest: true,
    completionTriggerCharacters: ['.'],
  },
  handlers: {
    evaluate(
      { expression, context }: DebugProtocol.EvaluateArguments,
      conversation,
    ): Body<DebugProtocol.EvaluateResponse> {
      const text = expression.trim();
      // Only the console may change the machine. Looking never does.
      const assignment = context === 'repl' ? /^([^=<>!']+)=(?!=)(.*)$/.exec(text) : null;
      if (assignment) return set(conversation, assignment[1], assignment[2]);
      if (context === 'repl' && text.startsWith('.'))
        return {
          result: runCommand(conversation.session, text.toLowerCase().replace(/\s+/g, ' ')),
          variablesReference: 0,
        };
      return show(conversation.session, text);
    },
    setExpression(
      { expression, value }: DebugProtocol.SetExpressionArguments,
      conversation,
    ): Body<DebugProtocol.SetExpressionResponse> {
      const { result, variablesReference } = set(conversation, expression, value);
      return { value: result, variablesReference };
    },
    completions(
      { text, line, column }: DebugProtocol.CompletionsArguments,
      { session, client },
    ): Body<DebugProtocol.CompletionsResponse> {
      const before = (text.split('\n')[line === undefined ? 0 : line - client.firstLine] ?? '').slice(
        0,
        column - client.firstColumn,
      );
      const isCommand = before.startsWith('.');
      const typed = isCommand ? before : (/[\w$.]*$/.exec(before)?.[0] ?? '');
      const { device } = session.program;
      const bits = typed.includes('.')
        ? device.registers.flatMap(({ name, fields }) => fields.map((field) => `${name.toLowerCase()}.${field.name}`))
        : [];
      const names = isCommand ? CONSOLE_COMMANDS : [...namesInScope(scopeOf(session.program)), ...bits];
      // With no `start`, `length` characters before the cursor are replaced.
      return {
        targets: names
          .filter((name) => name.toLowerCase().startsWith(typed.toLowerCase()))
          .map((label) => ({ label, type: isCommand ? 'keyword' : 'variable', length: typed.length })),
      };
    },
  },
};
