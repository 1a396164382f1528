import { pinDependence, PSI, TOUT } from '../../devices/peripherals/timer';
import { FEW_VALUES, type ReachedNode } from '../query';
import { type Rule, warner } from './rule';

export const timerCountsPin: Rule = (analysis, report) => {
  const { layout, accesses, reachable } = analysis.findings;
  const note = warner(analysis, report, 'timer-counts-pin');
  for (const timer of layout.device.timers) {
    const writers = accesses.writersOf(timer.tscr);
    const startsIt = (node: ReachedNode): boolean => {
      const { bit, form } = node.instruction;
      return bit === undefined || (form.mnemonic === 'set' ? 1 << bit === PSI : 1 << bit === TOUT);
    };
    for (const node of writers.filter(startsIt)) {
      // A register that is set bit by bit passes through values that mean nothing.
      const isPassing = [...reachable.from(reachable.next(node), (next) => !writers.includes(next))].some(
        (next) =>
          writers.includes(next) && accesses.valuesOf(next, 'result').every((value) => !pinDependence(timer, value)),
      );
      const values = accesses.valuesOf(node, 'result');
      const [dependence] =
        values.length > FEW_VALUES || isPassing ? [] : values.flatMap((value) => pinDependence(timer, value) ?? []);
      if (dependence) note(node.address, `${dependence}. To count the clock, set TOUT.`);
    }
  }
};
