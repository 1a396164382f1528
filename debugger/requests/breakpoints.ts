import type { DebugProtocol } from '@vscode/debugprotocol';
import { resolveCodeAddress } from '../../core/program/code-address';
import { InputError } from '../../core/text/input-error';
import { hex } from '../../core/text/numbers';
import { fileName } from '../../core/text/source-file';
import { namedFile } from '../../platform/file-names';
import type { Client } from '../client';
import type { BreakpointReason, Build, BreakpointSite } from '../session/breakpoints';
import { EXCEPTION_FILTERS } from '../session/exception-filters';
import { lineTargets } from '../session/line-targets';
import { parseReference, romReference } from '../session/memory-reference';
import { foldedAt } from '../session/step-goals';
import type { TriggerSpec } from '../session/trigger';
import { dataBreakpointInfo, placeOnData } from './data-breakpoints';
import type { Body, DebugConnection, RequestGroup } from './request-group';

function replace<Spec extends TriggerSpec>(
  connection: DebugConnection,
  group: string,
  reason: BreakpointReason,
  specs: readonly Spec[],
  place: (spec: Spec, build: Build) => BreakpointSite,
): Body<DebugProtocol.SetBreakpointsResponse> {
  const requests = specs.map((spec) => ({
    ...spec,
    reason,
    key: JSON.stringify(spec),
    place: (build: Build) => place(spec, build),
  }));
  const breakpoints = connection.breakpoints.replace(group, requests, connection.current);
  connection.current?.breakpointsChanged();
  return { breakpoints };
}

/** Finds the code at a line of the client's text, which may have been edited since the build. */
export function placeOnLine(
  client: Client,
  { sources }: Build,
  source: DebugProtocol.Source,
  clientLine: number,
): Required<Pick<BreakpointSite, 'targets' | 'shown'>> {
  const file = sources.fileOf(source);
  if (file === undefined) throw new InputError(`This file is not part of ${fileName(sources.map.assembly.root)}.`);
  const lines = sources.linesOf(source, file);
  const built = lines.toBuilt(clientLine - client.firstLine);
  const found = built === undefined ? undefined : lineTargets(sources.map, file, built);
  if (typeof found === 'string') throw new InputError(found);
  const line = found && lines.toCurrent(found.line);
  if (!found || line === undefined)
    throw new InputError('This part of the file has changed since the build. Restart to build again.');
  return {
    targets: found.targets,
    shown: { line: line + client.firstLine, instructionReference: romReference(found.targets[0].address) },
  };
}

/** Blank ROM may have a breakpoint, since a program can run into it. */
function checkInstructionStart({ program: { source, device } }: Build, address: number): void {
  if (!(address >= 0 && address < device.rom.end)) throw new InputError(`${hex(address, 3)} is outside ROM.`);
  const holder = source.assembly.statements.find(
    ({ kind, address: start, size }) =>
      (kind === 'instruction' || kind === 'data') && start <= address && address < start + size,
  );
  if (holder?.kind === 'data') throw new InputError(`${hex(address, 3)} is data, not code.`);
  if (holder && holder.address !== address)
    throw new InputError(`${hex(address, 3)} is inside the instruction that starts at ${hex(holder.address, 3)}.`);
}

function placeAtAddress(build: Build, address: number, hidden: number): BreakpointSite {
  const { sources } = build;
  checkInstructionStart(build, address);
  const statement = sources.chainAt(address).at(-1 - hidden);
  const { source, line } = sources.placeOf(statement);
  return { targets: [{ address, hidden }], shown: { source, line, instructionReference: romReference(address) } };
}

export const breakpointRequests: RequestGroup = {
  capabilities: {
    supportsConditionalBreakpoints: true,
    supportsHitConditionalBreakpoints: true,
    supportsLogPoints: true,
    supportsFunctionBreakpoints: true,
    supportsInstructionBreakpoints: true,
    supportsDataBreakpoints: true,
    supportsDataBreakpointBytes: true,
    supportsExceptionInfoRequest: true,
    exceptionBreakpointFilters: [...EXCEPTION_FILTERS],
  },
  handlers: {
    setBreakpoints({ source, breakpoints, lines }: DebugProtocol.SetBreakpointsArguments, connection) {
      const { client } = connection;
      const group = source.sourceReference
        ? `source ${source.sourceReference}`
        : `file ${namedFile(client.toPath(source.path ?? ''))}`;
      const specs: DebugProtocol.SourceBreakpoint[] = breakpoints ?? lines?.map((line) => ({ line })) ?? [];
      return replace(connection, group, 'breakpoint', specs, ({ line }, build) =>
        placeOnLine(client, build, source, line),
      );
    },
    setFunctionBreakpoints: ({ breakpoints }: DebugProtocol.SetFunctionBreakpointsArguments, connection) =>
      replace(connection, 'labels', 'function breakpoint', breakpoints, ({ name }, build) => {
        const address = resolveCodeAddress(build.program, name);
        if (build.sources.map.statementAt(address)?.kind === 'data')
          throw new InputError(`'${name}' is data, not code.`);
        return placeAtAddress(build, address, foldedAt(build.sources, address));
      }),
    setInstructionBreakpoints: ({ breakpoints }: DebugProtocol.SetInstructionBreakpointsArguments, connection) =>
      replace(
        connection,
        'instructions',
        'instruction breakpoint',
        breakpoints,
        ({ instructionReference, offset }, build) => {
          const { space, address } = parseReference(build.program.device, instructionReference, offset);
          if (space !== 'rom') throw new InputError('Only ROM holds instructions.');
          return placeAtAddress(build, address, 0);
        },
      ),
    setDataBreakpoints: ({ breakpoints }: DebugProtocol.SetDataBreakpointsArguments, connection) =>
      replace(connection, 'data', 'data breakpoint', breakpoints, (spec, build) => placeOnData(build, spec)),
    dataBreakpointInfo,
    setExceptionBreakpoints(
      { filters }: DebugProtocol.SetExceptionBreakpointsArguments,
      { breakpoints, current },
    ): Body<DebugProtocol.SetExceptionBreakpointsResponse> {
      breakpoints.filters = new Set(filters);
      current?.breakpointsChanged();
      return {
        breakpoints: filters.map((filter) =>
          EXCEPTION_FILTERS.some((known) => known.filter === filter)
            ? { verified: true }
            : { verified: false, message: `There is no filter '${filter}'.` },
        ),
      };
    },
    exceptionInfo(_, { session: { stop } }): Body<DebugProtocol.ExceptionInfoResponse> {
      if (!stop.exception) throw new InputError('The program did not stop for an exception.');
      return { exceptionId: stop.description ?? stop.exception, description: stop.text, breakMode: 'always' };
    },
  },
};
