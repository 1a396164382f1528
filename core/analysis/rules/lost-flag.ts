import { A, C, isNop, type ReachableGraph, type ReachedNode, returns, Z } from '../query';
import { placeAt, type Rule, warner } from './rule';

const isCompare = ({ instruction: { form } }: ReachedNode): boolean =>
  form.mnemonic === 'cp' || form.mnemonic === 'cpi';

const LONGEST_LINE = 16;

const testsFlag = (node: ReachedNode): boolean => node.instruction.form.mode === 'relative' && !isNop(node);

/** The instructions from here up to a branch on a flag, if no other path joins on the way. It may end in a caller. */
function lineToBranch(reachable: ReachableGraph, start: ReachedNode, mayReturn: boolean): ReachedNode[] | undefined {
  const line: ReachedNode[] = [];
  for (let node = start; line.length < LONGEST_LINE;) {
    if (returns(node) && mayReturn) {
      const rests = reachable.callsLeadingTo(node).map((call) => lineToBranch(reachable, call, false));
      const rest = rests.find((found) => found);
      return rest && [...line, ...rest];
    }
    const next = reachable
      .next(node)
      .find((other) => other === node.successors?.following || node.instruction.form.flow === 'jump');
    // A compare that evens out two paths comes just before they meet.
    const hasOverwritten = line.some(({ instruction: { form } }) => form.c === 'tested bit');
    if (!next || (reachable.previous(next).length > 1 && !hasOverwritten)) return undefined;
    line.push(next);
    if (testsFlag(next)) return line;
    node = next;
  }
  return undefined;
}

export const lostFlag: Rule = (analysis, report) => {
  const { findings, map } = analysis;
  const { reachable, liveness, accesses } = findings;
  const flags = liveness.maskOf(Z) | liveness.maskOf(C);
  const warn = warner(analysis, report, 'lost-flag');
  const isLost = (node: ReachedNode): boolean => !(liveness.afterWithCallers(node) & flags);
  for (const compare of reachable.program) {
    const { data, immediate } = compare.instruction;
    if (!isCompare(compare) || data === A || !findings.nodesAt(compare.address).every(isLost)) continue;
    const line = lineToBranch(reachable, compare, true) ?? [];
    const last = line.at(-1);
    // With no branch after it, a compare only uses up time.
    if (!last) continue;
    const [flag] = accesses.of(last).reads.filter((cell) => cell === Z || cell === C);
    const overwrites = (node: ReachedNode): boolean =>
      accesses.of(node).writes.includes(flag) ||
      (node.facts.callees.length > 0 && !(liveness.keptBy(node) & liveness.maskOf(flag)));
    const culprit = line.findLast(overwrites);
    if (!culprit) continue;
    const { access, mnemonic } = culprit.instruction.form;
    const closesLoop =
      access === 'modify' && findings.loops.some(({ copies }) => copies.some((loop) => loop.counter === culprit));
    const tellsTheSame =
      immediate === 0 &&
      flag === Z &&
      mnemonic === 'ld' &&
      access === 'write' &&
      line.every((node) => !accesses.of(node).writes.includes(A));
    if (closesLoop || tellsTheSame) continue;
    const [name, by] = [flag === Z ? 'Z' : 'C', map.statementAt(culprit.address)?.syntax.operation?.text];
    const message = `Nothing reads the result of this compare: '${by}' changes ${name} before the branch. Put the compare after it.`;
    const related = [
      ...placeAt(analysis, culprit.address, `this changes ${name}`),
      ...placeAt(analysis, last.address, `${name} is tested here`),
    ];
    warn(compare.address, message, { related });
  }
};
