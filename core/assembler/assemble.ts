import type { Diagnostic } from '../diagnostics/diagnostic';
import { emptyImage, type RomImage } from '../image/rom-image';
import type { FileReader } from '../text/source-file';
import type { AssembleOptions, Assembly, Statement } from './assembly';
import { AssemblyContext } from './context';
import { checkWindowClosed } from './directives/placement';
import { checkDoubleByteStrings } from './passes/double-byte-strings';
import { fillRom } from './passes/fill-rom';
import { FirstPass } from './passes/first-pass';
import { foreignSourceDiagnostic } from './passes/foreign-source';
import { encodeInstruction } from './instructions/instructions';
import { checkAmbiguousLabels, hasDoubtfulLabel } from './symbols/ambiguous-labels';
import { listReferences, UseFinder } from './symbols/references';

function settleSymbols(context: AssemblyContext): void {
  for (const symbol of context.symbols.own.all) {
    if (symbol.bindings.length > 0) symbol.value = symbol.bindings[symbol.bindings.length - 1].final;
  }
}

function secondPass(context: AssemblyContext): RomImage {
  checkWindowClosed(context);
  context.evaluator.finishLayout();
  for (const binding of context.bindings) context.evaluator.bindingValue(binding);
  settleSymbols(context);
  for (const task of context.later) task();
  const uses = new UseFinder(context, (symbol) => (symbol.isUsed = true));
  uses.inEvaluatedArguments();
  const doubtful: Statement[] = [];
  // Do all three jobs in one loop, because a long program's tokens would drop out of the CPU cache between separate
  // loops.
  context.statements.forEach((statement) => {
    if (statement.form) encodeInstruction(context, statement, statement.form);
    // If an instruction was encoded, the evaluator has already marked the names in its operands as used.
    uses.inStatement(statement, statement.form !== undefined && statement.bytes.length > 0);
    if (hasDoubtfulLabel(context, statement)) doubtful.push(statement);
  });
  checkAmbiguousLabels(context, doubtful);
  checkDoubleByteStrings(context);
  const image = fillRom(context);
  for (const check of context.imageChecks) check(image);
  return image;
}

function finalDiagnostics(context: AssemblyContext): Diagnostic[] {
  const all = context.report.sorted();
  const foreign = context.declared ? undefined : foreignSourceDiagnostic(context.statements, all);
  return foreign ? [foreign] : all;
}

/**
 * Assembles a root file and what it includes. Never throws on bad source: it reports a broken line, and goes on with
 * the next.
 */
export function assemble(root: string, reader: FileReader, options: AssembleOptions = {}): Assembly {
  const context = new AssemblyContext(root, reader, options);
  const limitReached = new FirstPass(context).run();
  const image = limitReached ? emptyImage() : secondPass(context);
  const { symbols, device, files, includes, statements } = context;
  return {
    root,
    device,
    likelyDevice: context.likelyDevice,
    deviceSetting: context.deviceSetting,
    deviceAt: context.declared?.at,
    files,
    includes,
    statements,
    symbols: symbols.all(),
    image,
    diagnostics: limitReached ? [limitReached] : finalDiagnostics(context),
    lookup: (name) => symbols.find(name),
    lookupMacro: (name) => symbols.macros.find(name, name.toLowerCase()),
    listReferences: () => (limitReached ? [] : listReferences(context)),
  };
}
