import type { DebugProtocol } from '@vscode/debugprotocol';
import { splitAssignment } from '../../core/expressions/assignment';
import { builtInName, type Scope } from '../../core/expressions/scope';
import { compileWatch } from '../../core/expressions/watch';
import { InputError } from '../../core/text/input-error';
import { SAME_LINES } from '../../core/editing/line-mapping';
import type { Session } from '../session/session';
import { assignWatch } from '../../core/testing/assign';
import { branchOutcome } from '../views/branch';
import { callStack, scopeOfFrame } from '../views/call-stack';
import { type Evaluation, evaluationOf } from '../views/evaluation';
import { hover, type HoverPlace } from '../views/hover';
import { dumpMemory, memorySpaces } from '../views/memory';
import { announceMemoryChange } from './memory';
import type { Body, DebugConnection, RequestGroup } from './request-group';

const HELP = `count + 1          an expression; a register or variable means its content
[x]  [&table+2]    the byte at a data address; &name is the address of a variable
tscr.TMZ  count.7  one bit, also by the program's own name for it
pc  cycles  flags.z  flags.c  pins.PA0
n,x                a format: x, d, s (signed), b or c (character)
lo,le16  hi,be16   a number, low or high byte first; also 24 and 32
buf,4  buf,4,c     four bytes from that place; on a label, from ROM
hello,text         text up to a zero
count = 5          sets a variable, [address], bit, flag or the pc
pins.PB0 = 2.5V    drives a pin: 0, 1, a voltage, or z to let go
.dump [rom|banks]  shows the data space, ROM or the banks`;

export const CONSOLE_COMMANDS = ['.help', '.dump', '.dump rom', '.dump banks'];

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

/** Only the innermost frame gets an answer. An interrupted frame may stand on a branch too, but has other flags. */
function showBranch(session: Session, frameId = 1): Evaluation {
  const isCurrent = callStack(session)[frameId - 1]?.address === session.machine.address;
  const value = isCurrent ? branchOutcome(session) : undefined;
  if (value === undefined) throw new InputError('The next instruction is no conditional branch.');
  return { value };
}

function hoverPlace(
  { session: { sources }, client }: DebugConnection,
  { source, line, column }: DebugProtocol.EvaluateArguments,
): HoverPlace | undefined {
  const file = source && sources.fileOf(source);
  if (!source || file === undefined || line === undefined) return undefined;
  const lines = sources.linesOf(source, file);
  const built = lines.toBuilt(line - client.firstLine);
  if (built === undefined) throw new InputError('This line has changed since the build.');
  // If the file was edited, the operands may have moved along their line, so the column is not used.
  return {
    file,
    line: built,
    column: column === undefined || lines !== SAME_LINES ? undefined : column - client.firstColumn,
  };
}

function set(connection: DebugConnection, target: string, value: string, scope: Scope): Evaluation {
  const { session } = connection;
  const watch = compileWatch(target, scope);
  assignWatch(session, watch, value);
  announceMemoryChange(connection);
  return evaluationOf(session, watch);
}

function evaluate(args: DebugProtocol.EvaluateArguments, connection: DebugConnection): Evaluation {
  const { session } = connection;
  const { context, frameId } = args;
  const text = args.expression.trim();
  if (context === 'hover')
    return hover(session, text, hoverPlace(connection, args), scopeOfFrame(session, frameId ?? 1).statement);
  const scope = scopeOfFrame(session, frameId);
  // Only the console may change the machine, so that a watch or a hover never does.
  const assignment = context === 'repl' ? splitAssignment(text) : undefined;
  if (assignment) return set(connection, assignment.target, assignment.value, scope);
  if (context === 'repl' && text.startsWith('.'))
    return { value: runCommand(session, text.toLowerCase().replace(/\s+/g, ' ')) };
  if (['cpu.branch', builtInName(scope, 'branch')].includes(text.toLowerCase())) return showBranch(session, frameId);
  const watch = compileWatch(text, scope);
  const hint = watch.hint && context !== 'clipboard' ? `. ${watch.hint}` : '';
  try {
    const evaluation = evaluationOf(session, watch);
    return { ...evaluation, value: evaluation.value + hint };
  } catch (error) {
    throw error instanceof InputError && watch.hint ? new InputError(`${error.message} ${watch.hint}`) : error;
  }
}

export const evaluateRequests: RequestGroup = {
  capabilities: { supportsEvaluateForHovers: true, supportsSetExpression: true },
  handlers: {
    evaluate(args: DebugProtocol.EvaluateArguments, connection): Body<DebugProtocol.EvaluateResponse> {
      const { value, children, memory } = evaluate(args, connection);
      const variablesReference = connection.session.containers.numberOf(children);
      return { result: value, variablesReference, memoryReference: memory };
    },
    setExpression(
      { expression, value, frameId }: DebugProtocol.SetExpressionArguments,
      connection,
    ): Body<DebugProtocol.SetExpressionResponse> {
      const { session } = connection;
      const changed = set(connection, expression, value, scopeOfFrame(session, frameId));
      return { value: changed.value, variablesReference: session.containers.numberOf(changed.children) };
    },
  },
};
