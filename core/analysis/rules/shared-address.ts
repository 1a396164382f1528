import type { Assembly } from '../../assembler/assembly';
import type { Operand } from '../../assembler/parse/syntax';
import { isRegisterName, REGISTER_ADDRESS, REGISTER_NAMES } from '../../isa/registers';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import type { VisitedNode } from '../graph/graph';
import { pointerOf } from '../interpreter/instructions';
import { dataOperand, soleSymbol, variableIn } from '../operands';
import { Liveness, MOST_TRACKED, type Use } from '../results/liveness';
import { A, X, Y } from '../values/layout';
import { placeAt, type Rule, warner } from './rule';

/** One name of a cell that has several. Each is followed as a variable of its own. */
interface Alias {
  readonly name: string;
  readonly cell: number;
  readonly mask: number;
}

const registerName = (cell: number | undefined): string | undefined =>
  REGISTER_NAMES.find((name) => REGISTER_ADDRESS[name] === cell)?.toUpperCase();

/** `count`, or `sum+1`. */
function nameIn(assembly: Assembly, operand: Operand | undefined, address: number): string | undefined {
  const symbol = soleSymbol(assembly, operand) ?? variableIn(assembly, operand);
  if (!symbol || symbol.reassignable) return undefined;
  const offset = address - (symbol.value ?? 0);
  const name = isRegisterName(symbol.name.toLowerCase()) ? symbol.name.toUpperCase() : symbol.name;
  return offset === 0 ? name : `${name}${offset > 0 ? '+' : ''}${offset}`;
}

class AliasCheck {
  readonly aliases: Alias[] = [];
  /** The alias that each instruction's data operand names. */
  private readonly named = new Map<VisitedNode, Alias>();

  constructor(private readonly analysis: Analysis) {
    const { assembly, map, findings } = analysis;
    const byCell = new Map<number, Map<string, VisitedNode[]>>();
    for (const node of findings.runs.program) {
      const { cells, isVague } = node.visits;
      const { data, form } = node.instruction;
      const isPointer = pointerOf(form) !== undefined;
      if (isPointer || isVague || cells.length !== 1 || cells[0] === A || !findings.layout.isRam(cells[0])) continue;
      const name =
        form.mode === 'short direct'
          ? registerName(data)
          : nameIn(assembly, dataOperand(map.statementAt(node.address)), data ?? 0);
      if (name === undefined) continue;
      const names = byCell.get(cells[0]) ?? new Map<string, VisitedNode[]>();
      byCell.set(cells[0], names.set(name, [...(names.get(name) ?? []), node]));
    }
    for (const [cell, names] of byCell) {
      if (names.size < 2 || this.aliases.length + names.size > MOST_TRACKED) continue;
      for (const [name, nodes] of names) {
        const alias = { name, cell, mask: 1 << this.aliases.length };
        this.aliases.push(alias);
        for (const node of nodes) this.named.set(node, alias);
      }
    }
  }

  /** Each store under one name that destroys a value which is then read under another. */
  *clashes(): Generator<{ store: VisitedNode; stored: Alias; lost: Alias; reader: VisitedNode }> {
    const { runs } = this.analysis.findings;
    const live = new Liveness(runs, (node) => this.useOf(node));
    const rewritten = new Liveness(runs, (node) => {
      const { needs, replaces } = this.useOf(node);
      return { needs: replaces & ~needs, replaces: needs };
    });
    for (const [store, stored] of this.named) {
      // A value that is never read under its own name is handed over to the other name on purpose.
      if (store.instruction.form.access !== 'write' || !(live.afterWithCallers(store) & stored.mask)) continue;
      for (const lost of this.aliases) {
        if (lost === stored || lost.cell !== stored.cell || !this.isEverStored(lost)) continue;
        const start = this.readAfter(store, lost, live, rewritten) ?? this.readByInterrupted(store, lost, live);
        if (start) yield { store, stored, lost, reader: live.userOf(start, lost.mask) };
      }
    }
  }

  /** Looks in the store's own routine, and then after each call that leads to it. */
  private readAfter(store: VisitedNode, lost: Alias, live: Liveness, rewritten: Liveness): VisitedNode | undefined {
    const { runs } = this.analysis.findings;
    const sites = new Set([store]);
    for (const site of sites) {
      // A pointer is often given a second name, and used under both.
      const mayBeAlias = site === store && (lost.cell === X || lost.cell === Y);
      const isReadNext = live.after(site) & ~rewritten.after(site) & lost.mask;
      if (isReadNext && !mayBeAlias) return runs.next(site).find((next) => live.before(next) & lost.mask);
      for (const call of runs.callsLeadingTo(site)) if (live.keptBy(call) & lost.mask) sites.add(call);
    }
    return undefined;
  }

  private readByInterrupted(store: VisitedNode, lost: Alias, live: Liveness): VisitedNode | undefined {
    const { runs, interpreter } = this.analysis.findings;
    if (store.context !== 'handler' || registerName(lost.cell)) return undefined;
    const { effects } = interpreter.parts.interrupts;
    // A register that is saved there is the business of handler-clobber.
    const mask = [...interpreter.handlers.values()]
      .filter(
        ({ number, slot }) =>
          effects.of(number)?.changes.get(lost.cell)?.from === undefined && runs.from([slot]).has(store),
      )
      .reduce((all, { number }) => all | (1 << number), 0);
    return runs.program.find((node) => node.visits.meant & mask && live.before(node) & lost.mask);
  }

  private isEverStored(alias: Alias): boolean {
    return [...this.named].some(([{ instruction }, other]) => other === alias && instruction.form.access === 'write');
  }

  private useOf(node: VisitedNode): Use {
    const { form } = node.instruction;
    const alias = this.named.get(node);
    if (alias)
      return { needs: form.access === 'write' ? 0 : alias.mask, replaces: form.access === 'write' ? alias.mask : 0 };
    const { writes, mayWrite } = this.analysis.findings.accesses.of(node);
    const maskOf = (matters: (alias: Alias) => boolean): number =>
      this.aliases.filter(matters).reduce((all, { mask }) => all | mask, 0);
    return {
      needs: maskOf(({ name }) => name === registerName(pointerOf(form))),
      // A store without a name may be meant for any of them.
      replaces: maskOf(({ cell }) => writes.includes(cell) || mayWrite.includes(cell)),
    };
  }
}

export const sharedAddress: Rule = (analysis, report) => {
  const check = new AliasCheck(analysis);
  if (check.aliases.length === 0) return;
  const warn = warner(analysis, report, 'shared-address');
  const reported = new Set<number>();
  for (const { store, stored, lost, reader } of check.clashes()) {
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
};
