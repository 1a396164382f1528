import { LSPErrorCodes, ResponseError } from 'vscode-languageserver/node';
import type { Assembly } from '../../core/assembler/assembly';
import { editedReader, type TextEdit } from '../../core/editing/text-edit';
import { isRegisterName } from '../../core/isa/registers';
import { isMnemonic } from '../../core/isa/table';
import { fileName } from '../../core/text/source-file';
import { type Usage, usageAt } from '../workspace/usage';
import { type Feature, rangeOf, workspaceEditOf } from './feature';

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function renameable(usage: Usage | undefined): Usage {
  if (!usage) return refuse('There is no symbol here to rename.');
  const name = usage.symbol?.name ?? usage.token.text;
  if (isRegisterName(name.toLowerCase())) refuse(`'${name}' is a register of the CPU.`);
  if (usage.symbol && !usage.symbol.definition) refuse(`'${name}' is not defined in the source.`);
  if (usage.places.some(({ token }) => token.synthetic))
    refuse(`A macro puts the name '${name}' together, so it cannot be renamed.`);
  return usage;
}

function checkName({ token, symbol, projects, skippedDefinitions }: Usage, name: string): void {
  const lower = name.toLowerCase();
  if (!/^[a-z_$][\w$]*$/i.test(name) || name === '$')
    refuse(`'${name}' is not a name. Use letters, digits, _ and $, and start with no digit.`);
  if (isRegisterName(lower) || isMnemonic(lower))
    refuse(`'${name}' is ${isMnemonic(lower) ? 'an instruction' : 'a register'}.`);
  if (lower === token.lower) return;
  const asleep = skippedDefinitions.find((other) => other.lower === lower);
  if (asleep)
    refuse(
      `'${asleep.text}' is defined in a skipped branch or an unused macro, in ${fileName(asleep.file)} on line ${asleep.line + 1}.`,
    );
  for (const { assembly } of projects) {
    const scope =
      symbol?.kind === 'parameter'
        ? (assembly.symbols.find(({ parameters }) => parameters?.includes(symbol))?.parameters ?? [])
        : assembly.symbols;
    const clash =
      scope.find((other) => other.name.toLowerCase() === lower) ??
      (symbol?.kind !== 'parameter' && assembly.lookup(name)?.kind === 'register' ? assembly.lookup(name) : undefined);
    if (clash?.definition)
      refuse(
        `'${clash.name}' is already defined, in ${fileName(clash.definition.file)} on line ${clash.definition.line + 1}.`,
      );
    if (clash) refuse(`'${clash.name}' is a predefined name.`);
  }
}

const errorCount = ({ diagnostics }: Assembly): number =>
  diagnostics.filter(({ severity }) => severity === 'error').length;

/** Builds with the new name before offering it: a macro can capture a name in ways that no rule foresees. */
export function renameEdits(found: Usage | undefined, name: string): TextEdit[] {
  const usage = renameable(found);
  checkName(usage, name);
  const edits = usage.places.map(({ token }) => ({ span: token, text: name }));
  for (const project of usage.projects) {
    const [before, after] = [project.assembly, project.assembleWith(editedReader(project.reader, edits))];
    const bytesDiffer = errorCount(before) === 0 && Buffer.compare(before.image.bytes, after.image.bytes) !== 0;
    if (bytesDiffer || errorCount(after) > errorCount(before))
      refuse(`The name '${name}' would change what ${fileName(project.root)} builds to.`);
  }
  return edits;
}

export const rename: Feature = ({ connection, workspace, client }) => {
  connection.onPrepareRename((params) => rangeOf(renameable(usageAt(workspace, params)).token));
  connection.onRenameRequest((params) =>
    workspaceEditOf(workspace, renameEdits(usageAt(workspace, params), params.newName)),
  );
  return { renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true };
};
