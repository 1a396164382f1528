import type { CompareHint } from '../compare-reader';
import { changesFor } from '../input-to-state';
import type { Step } from '../steps';
import { isAdvance, trailOf, type Visit } from '../walker';
import type { JobContext } from './context';

/** How many steps back the input may lie that a compare has seen. */
export const SOLVED_STEPS = 48;
const [MOST_CHANGES, MOST_REPAIRS] = [12, 3];

interface Outcome {
  /** The visits of the steps that were played again. */
  readonly visits: readonly Visit[];
  readonly hasReachedSite: boolean;
  /** What may have kept it from there. */
  readonly mismatches: readonly CompareHint[];
}

function replay({ setting, walker }: JobContext, from: Visit, steps: readonly Step[], site: number): Outcome {
  const { address } = setting.facts.compares[site];
  const outcome = { visits: [] as Visit[], hasReachedSite: false, mismatches: [] as CompareHint[] };
  walker.takeAll(from, steps, (visit) => {
    outcome.visits.push(visit);
    outcome.hasReachedSite ||= walker.profile.runs[address] > 0;
    outcome.mismatches.push(...walker.novelty.compares.variableMismatches());
  });
  return outcome;
}

/** Plays the steps. If a checksum now stops them short of the compare, it mends that too. Gives the visits if they advance. */
function attempt(context: JobContext, from: Visit, steps: readonly Step[], site: number): readonly Visit[] | undefined {
  const { visits, hasReachedSite, mismatches } = replay(context, from, steps, site);
  if (visits.some(isAdvance)) return visits;
  const repairs = hasReachedSite
    ? []
    : mismatches.toReversed().flatMap((hint) => changesFor(context.setting.world, steps, hint));
  for (const { index, step } of repairs.slice(0, MOST_REPAIRS)) {
    const repaired = replay(context, from, steps.with(index, step), site).visits;
    if (repaired.some(isAdvance)) return repaired;
  }
  return undefined;
}

/** Gives the visits that have got further, if one of the changes that the hint asks for does. */
function solveHint(context: JobContext, last: Visit, hint: CompareHint): readonly Visit[] {
  const { walker, setting } = context;
  const trail = trailOf(last, SOLVED_STEPS);
  const steps = trail.map(({ step }) => step);
  for (const { index, step } of changesFor(setting.world, steps, hint).slice(0, MOST_CHANGES)) {
    const { parent } = trail[index];
    const visits = parent && attempt(context, parent, [step, ...steps.slice(index + 1)], hint.site);
    if (!visits) continue;
    // A code that is checked key by key shows its next key only to one more press.
    const further = [...visits];
    while (further.length === visits.length || isAdvance(further[further.length - 1])) {
      const next = walker.take(further[further.length - 1], step);
      if (!next) break;
      further.push(next);
    }
    return further;
  }
  return [];
}

/** Changes the inputs that compares have seen into what those wanted, for as long as that gets further. */
export function solve(context: JobContext, start: Visit): void {
  const open = [start];
  for (let visit = open.pop(); visit && context.walker.isWithinLimit; visit = open.pop()) {
    const { hints = [] } = visit;
    for (const hint of hints) open.push(...solveHint(context, visit, hint).filter((reached) => reached.hints?.length));
    if (context.walker.isWithinLimit) visit.hints = undefined;
  }
}
