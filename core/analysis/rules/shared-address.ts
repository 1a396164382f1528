import type { Reporter } from '../../diagnostics/reporter';
import type { DataAccess } from '../../isa/form';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import { type Findings, type HandlerFacts, isReached, Liveness, type ReachedNode, X, Y } from '../query';
import { type Alias, type Aliases, aliasGroups, registerName } from '../usage/aliases';
import { placeAt, type Rule, warner } from './rule';

const nodesThat = (access: DataAccess, { nodes }: Alias): ReachedNode[] =>
  nodes.filter(({ instruction }) => instruction.form.access === access);

class ClashFinder {
  private readonly live: Liveness;
  /** Where a name can be given a value before it is next read. */
  private readonly rewritten: Liveness;

  constructor(
    private readonly findings: Findings,
    private readonly aliases: Aliases,
  ) {
    this.live = new Liveness(findings.reachable, (node) => aliases.useOf(node));
    this.rewritten = new Liveness(findings.reachable, (node) => {
      const { needs, replaces } = aliases.useOf(node);
      return { needs: replaces & ~needs, replaces: needs };
    });
  }

  /** Each store under one name that destroys a value which is then read under another. */
  *clashes(): Generator<{ store: ReachedNode; stored: Alias; lost: Alias; reader: ReachedNode }> {
    const { all } = this.aliases;
    for (const stored of all) {
      const others = all.filter((lost) => lost !== stored && lost.cell === stored.cell && this.isApart(lost, stored));
      // A value that is never read under its own name is handed over to the other name on purpose.
      for (const store of nodesThat('write', stored).filter((node) => this.isReadLater(node, stored)))
        for (const lost of others) {
          const start =
            this.readAfter(store, lost) ?? this.readByInterrupted(store, lost) ?? this.readByHandler(store, lost);
          if (start) yield { store, stored, lost, reader: this.live.userOf(start, lost.mask) };
        }
    }
  }

  /** Whether `lost` is a variable of its own, and not a second way to look at `stored`. */
  private isApart(lost: Alias, stored: Alias): boolean {
    if (nodesThat('write', lost).length > 0) return true;
    // Flags and counts may get their first value from the loop that clears the RAM.
    const changes = nodesThat('modify', lost).filter(({ context }) => context !== 'handler');
    return (
      changes.length > 0 &&
      nodesThat('read', lost).length > 0 &&
      !changes.some((change) => this.live.afterWithCallers(change) & stored.mask) &&
      this.handlersReading(stored).length === 0
    );
  }

  private isReadLater(store: ReachedNode, stored: Alias): boolean {
    if (this.live.afterWithCallers(store) & stored.mask) return true;
    return this.handlersReading(stored).some(({ slot }) => this.findings.reachable.from([slot]).has(store));
  }

  /** Looks in the store's own routine, and then after each call that leads to it. */
  private readAfter(store: ReachedNode, lost: Alias): ReachedNode | undefined {
    const { live, rewritten } = this;
    const { reachable } = this.findings;
    const sites = new Set([store]);
    for (const site of sites) {
      // A pointer is often given a second name, and used under both.
      const mayBeAlias = site === store && (lost.cell === X || lost.cell === Y);
      const isReadNext = live.after(site) & ~rewritten.after(site) & lost.mask;
      if (isReadNext && !mayBeAlias) return reachable.next(site).find((next) => live.before(next) & lost.mask);
      for (const call of reachable.callsLeadingTo(site)) if (live.keptBy(call) & lost.mask) sites.add(call);
    }
    return undefined;
  }

  private readByInterrupted(store: ReachedNode, lost: Alias): ReachedNode | undefined {
    const { reachable, handlers } = this.findings;
    if (store.context !== 'handler' || registerName(lost.cell)) return undefined;
    // A register that is saved there is the business of handler-clobber.
    const mask = [...handlers.values()]
      .filter(({ changes, slot }) => changes.get(lost.cell)?.from === undefined && reachable.from([slot]).has(store))
      .reduce((all, { number }) => all | (1 << number), 0);
    return reachable.program.find((node) => node.facts.plainlyOn & mask && this.live.before(node) & lost.mask);
  }

  /** A handler that keeps a value from one run to the next, or that the running program keeps one for. */
  private readByHandler(store: ReachedNode, lost: Alias): ReachedNode | undefined {
    if (store.context === 'handler' || registerName(lost.cell)) return undefined;
    const changes = [...nodesThat('write', lost), ...nodesThat('modify', lost)];
    const reader = this.handlersReading(lost).find(({ number, slot }) => {
      const isOn = ({ facts }: ReachedNode): boolean => (facts.plainlyOn & (1 << number)) !== 0;
      const own = this.findings.reachable.from([slot]);
      return isOn(store) && changes.some((change) => own.has(change) || isOn(change));
    });
    return isReached(reader?.slot) ? reader.slot : undefined;
  }

  /** The handlers that need the value that a name has when they start. */
  private handlersReading({ mask }: Alias): HandlerFacts[] {
    return [...this.findings.handlers.values()].filter(({ slot }) => this.live.before(slot) & mask);
  }
}

function reportClashes(analysis: Analysis, report: Reporter, aliases: Aliases): void {
  const warn = warner(analysis, report, 'shared-address');
  const reported = new Set<number>();
  for (const { store, stored, lost, reader } of new ClashFinder(analysis.findings, aliases).clashes()) {
    if (reported.has(stored.mask | lost.mask)) continue;
    reported.add(stored.mask | lost.mask);
    const address = hex(analysis.findings.layout.addressOf(stored.cell));
    const message = `${stored.name} and ${lost.name} are both at ${address}, so this overwrites ${lost.name} while it is still needed. Give one of them another address.`;
    const definition = analysis.assembly.lookup(lost.name)?.definition;
    const related = [
      ...placeAt(analysis, reader.address, `${lost.name} is read here`),
      ...(definition ? [{ span: definition, message: `${lost.name} is defined here` }] : []),
    ];
    warn(store.address, message, { related });
  }
}

export const sharedAddress: Rule = (analysis, report) => {
  for (const aliases of aliasGroups(analysis)) reportClashes(analysis, report, aliases);
};
