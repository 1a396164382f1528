import { isOfProgram, MOST_TARGETS } from '../query';
import type { Routine } from '../routines';
import { type Rule, warner } from './rule';

const ROUGH =
  'Values in it and after it are known only roughly, so the checks of pointers, tables, banks, flags and unwritten bytes may miss a fault, and its times may have no bound.';

/** Silence must mean that the checks were made, so each place where they were not is named. */
export const notAnalysed: Rule = (analysis, report) => {
  const { overworked, loops, reachable, layout, plainStack, accesses } = analysis.findings;
  const warn = warner(analysis, report, 'not-analysed');
  const routineAt = (address: number): Routine | undefined =>
    analysis.routines.find(({ entryAddress }) => entryAddress === address) ??
    analysis.routines.findLast((routine) => routine.address <= address);
  const nameAt = (address: number): string => routineAt(address)?.name ?? analysis.nameAt(address);
  for (const { address } of overworked.filter(isOfProgram))
    warn(
      routineAt(address)?.address ?? address,
      `${nameAt(address)} has too many paths or callers to follow each by itself. ${ROUGH}`,
    );
  for (const { firstLine } of loops.filter(({ copies }) =>
    copies.some(({ head, tangledHeads }) => tangledHeads && isOfProgram(head)),
  ))
    warn(firstLine, `The loops of ${nameAt(firstLine)} nest too deeply to be told apart. ${ROUGH}`);
  // Too deep a stack has a warning of its own, and must be mended first.
  const hasStackWarning =
    plainStack.depth > layout.device.core.stackLevels && !analysis.annotations.allowsAnywhere('stack-depth');
  const cut = hasStackWarning ? undefined : reachable.program.find(({ facts }) => facts.cut);
  const cause = cut?.facts.cut === 'recursion' ? 'calls itself' : 'is nested too deeply';
  // After a routine that was not followed, or only roughly, a lost pointer is a mere consequence.
  const isExplained = hasStackWarning || cut !== undefined || overworked.length > 0;
  const stray = isExplained ? undefined : accesses.strayStores().at(0);
  if (stray) {
    const count = accesses.addressesOf(stray).length;
    const [fault, advice] =
      count > MOST_TARGETS
        ? [
            'may go anywhere, since no bound of its pointer is known',
            'Give the index a value at reset, and mask it or compare it with a constant',
          ]
        : [
            `may go to any of ${count} addresses, and a register is among them`,
            'Keep the pointer in RAM, and write each register by its name',
          ];
    warn(
      stray.address,
      `This store in ${nameAt(stray.address)} ${fault}. So the checks of tables, banks, loops, unwritten bytes and the watchdog may miss a fault. ${advice}.`,
    );
  }
  if (cut)
    warn(
      cut.address,
      `${nameAt(cut.address)} ${cause}, and is not followed from here. Nothing is known of the values after it, so only the checks of the stack and of the vectors were made.`,
    );
};
