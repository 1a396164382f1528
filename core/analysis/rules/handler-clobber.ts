import { statementSpan } from '../../assembler/source-map';
import { cellName } from '../cell-names';
import { sourceName } from '../describe';
import { operandText } from '../operands';
import { clobbersOf } from '../results/clobbers';
import { placeAt, type Rule } from './rule';

export const handlerClobber: Rule = (analysis, report) => {
  const reported = new Set<string>();
  for (const { interrupt, cell, saves, write, user } of clobbersOf(analysis.findings)) {
    const statement = analysis.map.statementAt(write.address);
    if (!statement || reported.has(`${write.address} ${cell}`)) continue;
    reported.add(`${write.address} ${cell}`);
    const [handler, name] = [`The handler of ${sourceName(analysis, interrupt)}`, cellName(analysis, cell)];
    const mend = analysis.findings.layout.isRam(cell)
      ? 'Save it on entry, and put it back before reti.'
      : 'Keep a copy in RAM, write the copy first, and restore from it before reti.';
    const message =
      saves === undefined
        ? `${handler} changes ${name} and does not restore it, while the interrupted code still needs it. ${mend}`
        : `${handler} saves ${cellName(analysis, saves)} in ${operandText(statement) ?? name}, while the interrupted code still needs what is at that address. Give the handler a byte of its own.`;
    report.add('handler-clobber', statement, statementSpan(statement), message, {
      related: placeAt(analysis, user.address, 'it is still needed here'),
    });
  }
};
