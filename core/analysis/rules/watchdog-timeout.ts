import { cyclesTime, describeLevel } from '../describe';
import { placeAt, type Rule, warner } from './rule';

export const watchdogTimeout: Rule = (analysis, report) => {
  const { findings, clock } = analysis;
  const warn = warner(analysis, report, 'watchdog-timeout');
  for (const { node, cycles, limit } of findings.watchdog.overruns) {
    if (limit === 0) {
      const isDirect = node.instruction.data !== undefined;
      const cause = isDirect
        ? 'Bit SR of this value is 0, so it'
        : 'This store runs on through the registers to WDGR, and with bit SR at 0';
      warn(
        node.address,
        `${cause} resets the chip at once. ${isDirect ? 'To feed the watchdog, set bit 1.' : 'Check where the pointer ends.'}`,
      );
      continue;
    }
    const isSleep = node.instruction.form.flow === 'sleep' && cycles < Infinity;
    const isCall = node.instruction.form.flow === 'call' && cycles < Infinity;
    const what = isCall ? `'${describeLevel(analysis, { call: node })}'` : isSleep ? 'this wait' : 'this loop';
    const stretch =
      cycles === Infinity
        ? 'This loop never ends and never feeds the watchdog, which'
        : `With ${what}, the watchdog goes unfed for at least ${cyclesTime(cycles, clock)}, and it`;
    const message = `${stretch} resets the chip after ${cyclesTime(limit, clock)}. Feed it ${isCall || isSleep ? 'in between' : 'in the loop'}.`;
    const feed = findings.reachable.latestBefore(node, (other) => findings.watchdog.feeds.includes(other));
    warn(node.address, message, { related: placeAt(analysis, feed?.address, 'it is fed here') });
  }
};
