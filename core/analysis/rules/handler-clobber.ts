import { statementSpan } from '../../assembler/source-map';
import type { Analysis } from '../analysis';
import { cellName } from '../cell-names';
import { sourceName } from '../describe';
import { CPU_REGISTERS } from '../query';
import { type Clobber, clobbersOf } from '../usage/clobbers';
import { placeAt, type Rule } from './rule';

function messageOf(analysis: Analysis, { interrupt, cell, saves, copy, write }: Clobber): string {
  const handler = `The handler of ${sourceName(analysis, interrupt)}`;
  const name = cellName(analysis, cell, [write]);
  if (saves !== undefined)
    return `${handler} saves ${cellName(analysis, saves)} in ${name}, while the interrupted code still needs what is at that address. Give the handler a byte of its own.`;
  if (copy !== undefined)
    return `${handler} sets ${name} from ${cellName(analysis, copy)}, which at times holds another value than the interrupted code needs. Write the copy first, each time that ${name} is written.`;
  const mend = CPU_REGISTERS.includes(cell)
    ? 'Save it on entry, and put it back before reti.'
    : analysis.findings.layout.isRam(cell)
      ? 'Give the handler a routine or a byte of its own.'
      : 'Keep a copy in RAM, write the copy first, and restore from it before reti.';
  return `${handler} changes ${name} and does not restore it, while the interrupted code still needs it. ${mend}`;
}

export const handlerClobber: Rule = (analysis, report) => {
  const reported = new Set<string>();
  for (const clobber of clobbersOf(analysis.findings)) {
    const { cell, write, user } = clobber;
    const statement = analysis.map.statementAt(write.address);
    if (!statement || reported.has(`${write.address} ${cell}`)) continue;
    reported.add(`${write.address} ${cell}`);
    const related = placeAt(analysis, user.address, 'it is still needed here');
    report.add('handler-clobber', statement, statementSpan(statement), messageOf(analysis, clobber), { related });
  }
};
