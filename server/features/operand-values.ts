import { describeValues } from '../../core/analysis';
import type { Statement } from '../../core/assembler/assembly';
import type { Token } from '../../core/assembler/parse/syntax';
import { tokensText } from '../../core/assembler/parse/syntax';
import { escapeMarkdown } from '../../core/reference/markdown';
import { spanKey } from '../../core/text/source-file';
import type { Project } from '../workspace/project';

/** What the operand under the pointer holds at this line, over all the times that the line is assembled and run. */
export function operandValueHelp(project: Project, uses: readonly Statement[], token: Token): string | undefined {
  const [{ syntax, form }] = uses;
  const index = syntax.operands.findIndex(({ tokens }) => tokens.some((other) => spanKey(other) === spanKey(token)));
  const kind = form?.operands[index];
  if (!project.isAnalysed || !form || !kind || ['nn', 'b', 'e', 'ee', 'abc'].includes(kind)) return undefined;
  const { findings } = project.analysis;
  const valuesOf = (which: Parameters<typeof findings.valuesAt>[1]): string | undefined =>
    describeValues(
      [...new Set(uses.flatMap(({ address }) => findings.valuesAt(address, which)))].sort(
        (left, right) => left - right,
      ),
    );
  const name = escapeMarkdown(tokensText(syntax.operands[index].tokens));
  const isResult =
    index === form.operands.findIndex((other) => other !== 'b') &&
    form.flow === 'next' &&
    !form.mnemonic.startsWith('cp');
  const [address, before, after] = [
    kind.startsWith('(') ? valuesOf('address') : undefined,
    valuesOf(kind === 'a' ? 'a' : 'operand'),
    isResult ? valuesOf('result') : undefined,
  ];
  const facts = [address && `is at ${address}`, before && `holds ${before}`, after && `becomes ${after}`].filter(
    Boolean,
  );
  return facts.length > 0 ? `Here **${name}** ${facts.join('; ')}.` : undefined;
}
