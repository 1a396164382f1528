import { hex } from '../../text/numbers';
import { type Findings, Liveness, type ReachedNode } from '../query';
import { type BankUse, bankUses, usualBank } from '../usage/bank-uses';
import { placeAt, type Rule, warner } from './rule';

function groupedBy<Key>(uses: readonly BankUse[], keyOf: (use: BankUse) => Key): BankUse[][] {
  const groups = new Map<Key, BankUse[]>();
  for (const use of uses) if (!groups.get(keyOf(use))?.push(use)) groups.set(keyOf(use), [use]);
  return [...groups.values()];
}

/**
 * Whether a variable is kept in several banks on purpose: none of its uses runs under a choice of bank that was made
 * for something else, as a forgotten one would.
 */
function isMirrored(
  { reachable, accesses, layout }: Findings,
  group: readonly BankUse[],
  mixed: ReadonlySet<ReachedNode>,
): boolean {
  const [own, choices] = [new Set(group.map(({ node }) => node)), accesses.writersOf(layout.device.drbr)];
  const [OWN, OTHER] = [1, 2];
  const served = new Liveness(reachable, (node) => ({
    needs: own.has(node)
      ? OWN
      : !mixed.has(node) && accesses.of(node).reads.includes(layout.device.drbr ?? -1)
        ? OTHER
        : 0,
    replaces: choices.includes(node) ? OWN | OTHER : 0,
  }));
  return choices.every((choice) => served.afterWithCallers(choice) !== (OWN | OTHER));
}

export const wrongBank: Rule = (analysis, report) => {
  const { banks } = analysis.findings.layout.device;
  const warn = warner(analysis, report, 'wrong-bank');
  const reported = new Set<unknown>();
  const warnOnce = (use: BankUse, message: string, other: BankUse | undefined): void => {
    if (reported.has(use.variable)) return;
    reported.add(use.variable);
    const related = placeAt(
      analysis,
      other?.node.address,
      `${other?.variable.name} is used here, with DRBR at ${hex(other?.drbr ?? 0)}`,
    );
    warn(
      use.node.address,
      `${use.variable.name} is used here with DRBR at ${hex(use.drbr)}, ${message} Select its bank first.`,
      { related },
    );
  };
  const all = bankUses(analysis);
  const isSelected = ({ drbr }: BankUse): boolean => banks.some(({ select }) => select === drbr);
  const uses = all.filter(isSelected);
  for (const use of all)
    if (!isSelected(use) && !uses.some(({ node }) => node === use.node))
      warnOnce(
        use,
        'which selects no bank.',
        uses.find(({ variable }) => variable === use.variable),
      );

  // Each .page_d, or each variable without one, belongs in one bank. The groups with most uses choose first.
  const groups = groupedBy(uses, ({ variable }) => variable.bank ?? variable).sort(
    (left, right) => right.length - left.length,
  );
  const owners = new Map<number, BankUse>();
  const isShared = (group: readonly BankUse[]): boolean => group[0].variable.bank !== undefined;
  const isSettled = (group: readonly BankUse[]): boolean => group.every(({ drbr }) => drbr === group[0].drbr);
  const unsettled = groups.filter((group) => !isSettled(group));
  const mixed = new Set(unsettled.flat().map(({ node }) => node));
  const doubtful = unsettled.filter((group) => isShared(group) || !isMirrored(analysis.findings, group, mixed));
  for (const group of [...groups.filter(isSettled), ...doubtful]) {
    const home = usualBank(isShared(group) ? group.filter(({ drbr }) => !owners.has(drbr)) : group);
    const atHome = group.find(({ drbr }) => drbr === home);
    if (atHome && isShared(group)) owners.set(atHome.drbr, atHome);
    for (const use of group) {
      if (use.drbr === home) continue;
      const owner = owners.get(use.drbr);
      const same = group.find(({ drbr, variable }) => drbr === home && variable === use.variable) ?? atHome;
      if (same)
        warnOnce(
          use,
          `but ${same.variable === use.variable ? 'elsewhere' : `its .page_d is used`} with ${hex(same.drbr)}.`,
          same,
        );
      else if (owner) warnOnce(use, `and so is ${owner.variable.name}, which is in another .page_d.`, owner);
    }
  }
};
