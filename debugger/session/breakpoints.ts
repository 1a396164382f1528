import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Bank } from '../../core/devices/device';
import type { Scope } from '../../core/expressions/scope';
import { InputError } from '../../core/text/input-error';
import { EXCEPTION_FILTERS } from './exception-filters';
import type { StopTarget } from './line-targets';
import type { LoadedProgram } from './load';
import type { Sources } from './sources';
import { Trigger, type TriggerSpec } from './trigger';

export type BreakpointReason = 'breakpoint' | 'function breakpoint' | 'instruction breakpoint' | 'data breakpoint';

export interface Build {
  readonly program: LoadedProgram['program'];
  readonly sources: Sources;
  readonly scope: Scope;
}

export interface WatchedByte {
  readonly address: number;
  /** Without a bank, the address is watched in every bank. */
  readonly bank: Bank | undefined;
  readonly name: string;
}

/** Where a breakpoint lies in one build of the program. */
export interface BreakpointSite {
  readonly targets?: readonly StopTarget[];
  readonly data?: { readonly bytes: readonly WatchedByte[]; readonly access: DebugProtocol.DataBreakpointAccessType };
  /** What the client is told. */
  readonly shown?: Partial<DebugProtocol.Breakpoint>;
}

/** A breakpoint as the client asked for it. `place` throws an InputError that says why it cannot be set. */
export interface BreakpointRequest extends TriggerSpec {
  readonly reason: BreakpointReason;
  /** Equal for a breakpoint that is sent again unchanged. */
  readonly key: string;
  readonly place: (build: Build) => BreakpointSite;
}

export interface Breakpoint {
  readonly id: number;
  readonly request: BreakpointRequest;
  active?: BreakpointSite & { readonly trigger: Trigger };
  status: DebugProtocol.Breakpoint;
}

/** The user's breakpoints, which outlive a build. */
export class Breakpoints {
  filters: ReadonlySet<string> = new Set(
    EXCEPTION_FILTERS.filter((filter) => filter.default).map(({ filter }) => filter),
  );
  private readonly groups = new Map<string, readonly Breakpoint[]>();
  private nextId = 1;

  get all(): Breakpoint[] {
    return [...this.groups.values()].flat();
  }

  /** Replaces the breakpoints of one file, or of one kind. Those that stay keep their ids and hit counts. */
  replace(group: string, requests: readonly BreakpointRequest[], build: Build | undefined): DebugProtocol.Breakpoint[] {
    const earlier = new Map(this.groups.get(group)?.map((breakpoint) => [breakpoint.request.key, breakpoint]));
    const breakpoints = requests.map((request) => {
      const same = earlier.get(request.key);
      earlier.delete(request.key);
      const id = same?.id ?? this.nextId++;
      const breakpoint: Breakpoint = {
        id,
        request,
        status: { id, verified: false, reason: 'pending', message: 'The program is not built yet.' },
      };
      if (build) activate(breakpoint, build, same?.active?.trigger);
      return breakpoint;
    });
    this.groups.set(group, breakpoints);
    return breakpoints.map(({ status }) => status);
  }

  /** Places all of them in a new build, and returns those whose status changed. */
  placeIn(build: Build): DebugProtocol.Breakpoint[] {
    return this.all.flatMap((breakpoint) => {
      const before = JSON.stringify(breakpoint.status);
      activate(breakpoint, build);
      return JSON.stringify(breakpoint.status) === before ? [] : [breakpoint.status];
    });
  }
}

/**
 * The scope of a breakpoint's condition at each of its addresses, since names differ from one expansion of a macro to
 * the next.
 */
function scopesOf({ scope, sources }: Build, { targets }: BreakpointSite): Map<number | undefined, Scope> {
  if (!targets) return new Map([[undefined, scope]]);
  return new Map(
    targets.map(({ address, hidden }) => [address, { ...scope, statement: sources.chainAt(address).at(-1 - hidden) }]),
  );
}

function activate(breakpoint: Breakpoint, build: Build, earlier?: Trigger): void {
  const { id, request } = breakpoint;
  try {
    const placement = request.place(build);
    breakpoint.active = { ...placement, trigger: new Trigger(request, scopesOf(build, placement), earlier) };
    breakpoint.status = { id, verified: true, ...breakpoint.active.shown };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    breakpoint.active = undefined;
    breakpoint.status = { id, verified: false, reason: 'failed', message: error.message };
  }
}
