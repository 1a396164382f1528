import type { Analysis } from '../analysis/analysis';
import type { Statement } from '../assembler/assembly';
import { INTERRUPT_VECTORS, programAddress, RESET_VECTOR, VECTORS_START } from '../isa/memory-map';
import { hexLiteral } from '../text/numbers';
import { beforeEndMark, splitLines } from '../text/source-file';
import { lineEndOf, type TextEdit } from './text-edit';

/** Adds the reset vector and a slot for each enabled interrupt, where they are missing, at the end of the root file. */
export function addMissingVectors({ assembly, program, map, enabledSources }: Analysis): TextEdit[] {
  const { root, statements, image } = assembly;
  const text = assembly.files.get(root)?.text ?? '';
  const isDirective = (name: string) => (statement: Statement) =>
    statement.kind === 'directive' && statement.syntax.operation?.lower === name;
  const indent = /^[ \t]+(?=[a-z])/im.exec(text)?.[0] ?? '\t';
  const inSections = statements.some(isDirective('.section'));
  const slot = (address: number, ...code: string[]): string[] => [
    `.org ${hexLiteral(inSections ? address - VECTORS_START : address)}`,
    ...code,
  ];

  const interrupts = new Map(
    enabledSources
      .filter(({ interrupt }) => !image.written[INTERRUPT_VECTORS[interrupt]])
      .map(({ interrupt, name }) => [interrupt, name]),
  );
  const named = ['reset', 'start', 'init', 'main']
    .map((name) => assembly.lookup(name))
    .find((symbol) => symbol?.kind === 'label');
  const start = (named ?? map.labelAt(program.entry))?.name ?? hexLiteral(programAddress(program.entry), 3);
  const lines = [
    ...(inSections ? ['.section 32'] : []),
    ...[...interrupts]
      .sort(([left], [right]) => right - left)
      .flatMap(([number, name]) =>
        slot(INTERRUPT_VECTORS[number], `reti ; ${name} interrupt: replace with a jp to its handler`),
      ),
    ...(image.written[RESET_VECTOR] ? [] : slot(RESET_VECTOR, `jp ${start}`)),
  ];
  const lineEnd = lineEndOf(text);
  const block = lines.map((line) => indent + line + lineEnd).join('');

  const end = statements.find(
    (statement) => statement.file === root && !statement.origin && isDirective('.end')(statement),
  );
  const existing = splitLines(beforeEndMark(text));
  const [line, column] = end ? [end.line, 0] : [existing.length - 1, existing[existing.length - 1].length];
  return [
    { span: { file: root, line, start: column, end: column }, text: (column > 0 ? lineEnd : '') + lineEnd + block },
  ];
}
