import { type Analysis, enabledSources } from '../analysis';
import type { Assembly, Statement, SymbolInfo } from '../assembler/assembly';
import { fallsThrough } from '../isa/form';
import { INTERRUPT_VECTORS, pageOf, programAddress, RESET_VECTOR, STATIC_PAGE, VECTORS_START } from '../isa/memory-map';
import { hexLiteral } from '../text/numbers';
import { beforeEndMark, lineEndOf, splitLines } from '../text/source-file';
import type { TextEdit } from './text-edit';

const START_NAMES = ['reset', 'start', 'begin', 'init', 'main'];

function isFallenInto({ statements }: Assembly, { name, address }: SymbolInfo): boolean {
  const before = statements.find(
    (statement) => statement.size > 0 && statement.address + statement.size === address,
  )?.form;
  // The RETI before `main` ends the set-up; before another name it more likely ends a handler.
  if (before?.mnemonic === 'reti') return name.toLowerCase() === 'main';
  return before !== undefined && fallsThrough(before);
}

/**
 * Where a program without a reset vector most likely starts: at a label, or else at an address.
 * Undefined also for a start in page 2 or above, which needs code that sets PRPR first.
 */
export function missingResetTarget({ assembly, program, map }: Analysis): string | undefined {
  if (assembly.image.written[RESET_VECTOR]) return undefined;
  const calls = assembly.statements.filter(({ form }) => form?.flow === 'call');
  const isRoutine = (address: number | undefined): boolean =>
    calls.some(({ targetAddress }) => targetAddress === address);
  const named = START_NAMES.flatMap((name) => assembly.lookup(name) ?? []).filter(
    ({ kind, address }) => kind === 'label' && !isRoutine(address),
  );
  const withName = (wanted: string): SymbolInfo | undefined => named.find(({ name }) => name.toLowerCase() === wanted);
  // Prefer a label that nothing leads to, since only the missing vector would. A `main` that is jumped to is a loop
  // after the set-up.
  const best =
    withName('reset') ??
    named.find((label) => !label.isUsed && !isFallenInto(assembly, label)) ??
    withName('start') ??
    (isRoutine(program.entry) ? named.at(0) : undefined);
  if (pageOf(best?.address ?? program.entry) > STATIC_PAGE) return undefined;
  return (best ?? map.labelAt(program.entry))?.name ?? hexLiteral(programAddress(program.entry), 3);
}

/** Adds the reset vector and a slot for each enabled interrupt, where they are missing, at the end of the root file. */
export function addMissingVectors(analysis: Analysis): TextEdit[] | undefined {
  const { assembly } = analysis;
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
    enabledSources(analysis.findings)
      .filter(({ interrupt }) => !image.written[INTERRUPT_VECTORS[interrupt]])
      .map(({ interrupt, name }) => [interrupt, name]),
  );
  const start = missingResetTarget(analysis);
  if (!start && interrupts.size === 0) return undefined;
  const lines = [
    ...(inSections ? ['.section 32'] : []),
    ...[...interrupts]
      .sort(([left], [right]) => right - left)
      .flatMap(([number, name]) =>
        slot(INTERRUPT_VECTORS[number], `reti ; ${name} interrupt: replace with a jp to its handler`),
      ),
    ...(start ? slot(RESET_VECTOR, `jp ${start}`) : []),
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
