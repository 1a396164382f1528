import { hex } from '../../text/numbers';
import { type BankUse, bankUses, usualBank } from '../results/bank-uses';
import { placeAt, type Rule, warner } from './rule';

function groupedBy<Key>(uses: readonly BankUse[], keyOf: (use: BankUse) => Key): BankUse[][] {
  const groups = new Map<Key, BankUse[]>();
  for (const use of uses) if (!groups.get(keyOf(use))?.push(use)) groups.set(keyOf(use), [use]);
  return [...groups.values()];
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
  for (const group of [...groups.filter(isSettled), ...groups.filter((other) => !isSettled(other))]) {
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
