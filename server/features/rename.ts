import { LSPErrorCodes, ResponseError } from 'vscode-languageserver/node';
import type { Assembly } from '../../core/assembler/assembly';
import { editedReader, type TextEdit } from '../../core/editing/text-edit';
import { isRegisterName } from '../../core/isa/registers';
import { isMnemonic } from '../../core/isa/table';
import { fileName, type Span } from '../../core/text/source-file';
import { type SymbolUsage, usageAt } from '../workspace/usage';
import { type Feature, rangeOf, workspaceEditOf } from './feature';

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

const where = ({ file, line }: Span): string => `in ${fileName(file)} on line ${line + 1}`;

function renameable(usage: SymbolUsage | undefined): SymbolUsage {
  if (!usage) return refuse('There is no symbol here to rename.');
  const name = usage.symbol?.name ?? usage.token.text;
  if (isRegisterName(name.toLowerCase())) refuse(`'${name}' is a register of the CPU.`);
  if (usage.symbol && !usage.symbol.definition) refuse(`'${name}' is not defined in the source.`);
  if (usage.places.some(({ token }) => token.synthetic))
    refuse(`A macro puts the name '${name}' together, so it cannot be renamed.`);
  const [first, ...others] = usage.places.filter(({ isDefinition }) => isDefinition).map(({ token }) => token);
  const rival = others.find(({ text }) => text !== first.text);
  if (rival)
    refuse(
      `'${first.text}' and '${rival.text}', ${where(rival)}, differ only in case. Spell them alike if they are one name.`,
    );
  return usage;
}

function checkName({ token, symbol, projects }: SymbolUsage, name: string): void {
  const lower = name.toLowerCase();
  if (!/^[a-z_$][\w$]*$/i.test(name) || name === '$')
    refuse(`'${name}' is not a name. Use letters, digits, _ and $, and start with no digit.`);
  if (isRegisterName(lower) || isMnemonic(lower))
    refuse(`'${name}' is ${isMnemonic(lower) ? 'an instruction' : 'a register'}.`);
  if (lower === token.lower) return;
  for (const { assembly } of projects) {
    const scope =
      symbol?.kind === 'parameter'
        ? (assembly.symbols.find(({ parameters }) => parameters?.includes(symbol))?.parameters ?? [])
        : assembly.symbols;
    const clash =
      scope.find((other) => other.name.toLowerCase() === lower) ??
      (symbol?.kind !== 'parameter' && assembly.lookup(name)?.kind === 'register' ? assembly.lookup(name) : undefined);
    if (clash?.definition) refuse(`'${clash.name}' is already defined, ${where(clash.definition)}.`);
    if (clash) refuse(`'${clash.name}' is a predefined name.`);
  }
}

/** Looks for clashes in skipped branches and macros, which the trial build cannot see. */
function checkOtherConfigurations({ token, symbol, unresolved, macros }: SymbolUsage, name: string): void {
  const lower = name.toLowerCase();
  if (lower === token.lower) return;
  const isParameter = symbol?.kind === 'parameter';
  for (const macro of macros()) {
    const taken = (isParameter ? macro.tokens : macro.parameters).find((other) => other.lower === lower);
    if (taken) refuse(`'${taken.text}' already means something in the macro '${macro.name}', ${where(taken)}.`);
  }
  const taken = isParameter ? undefined : unresolved.find((other) => other.token.lower === lower)?.token;
  if (taken) refuse(`'${taken.text}' is already in use, ${where(taken)}, in a skipped branch or without a definition.`);
}

const errorCount = ({ diagnostics }: Assembly): number =>
  diagnostics.filter(({ severity }) => severity === 'error').length;

/** Builds with the new name before offering it: a macro can capture a name in ways that no rule foresees. */
export function renameEdits(found: SymbolUsage | undefined, name: string): TextEdit[] {
  const usage = renameable(found);
  checkName(usage, name);
  const edits = usage.places.map(({ token }) => ({ span: token, text: name }));
  for (const project of usage.projects) {
    const [before, after] = [project.assembly, project.assembleWith(editedReader(project.reader, edits))];
    const bytesDiffer = errorCount(before) === 0 && Buffer.compare(before.image.bytes, after.image.bytes) !== 0;
    if (bytesDiffer || errorCount(after) > errorCount(before))
      refuse(`The name '${name}' would change what ${fileName(project.root)} builds to.`);
  }
  checkOtherConfigurations(usage, name);
  return edits;
}

export const rename: Feature = ({ connection, workspace, client }) => {
  connection.onPrepareRename((params) => rangeOf(renameable(usageAt(workspace, params)).token));
  connection.onRenameRequest((params) =>
    workspaceEditOf(workspace, renameEdits(usageAt(workspace, params), params.newName)),
  );
  return { renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true };
};
