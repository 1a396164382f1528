import type { Position, SignatureHelp, SignatureInformation } from 'vscode-languageserver/node';
import { DIRECTIVES, isDirective } from '../../core/assembler/parse/directive-table';
import { FORMS_BY_MNEMONIC } from '../../core/isa/table';
import { OPERAND_MEANINGS } from '../../core/reference/instruction-help';
import { plainText } from '../../core/reference/markdown';
import { plural } from '../../core/text/numbers';
import { fitsOperand, shapeOf } from '../../core/assembler/parse/match-form';
import { cursorAt, openForms } from './cursor';
import { type Feature, type View, viewOf } from './feature';

/**
 * Parameters are given by offsets if the client supports that, since a search for the text `a` would find it in `add`.
 */
function signature(
  name: string,
  parameters: readonly string[],
  documentation: string | undefined,
  offsets: boolean,
): SignatureInformation {
  let start = name.length + 1;
  return {
    label: `${name} ${parameters.join(',')}`,
    documentation,
    parameters: parameters.map((parameter) => {
      const label: [number, number] = [start, start + parameter.length];
      start += parameter.length + 1;
      return { label: offsets ? label : parameter, documentation: documentation && OPERAND_MEANINGS[parameter] };
    }),
  };
}

export function signaturesAt(view: View, position: Position, offsets: boolean): SignatureHelp | null {
  const cursor = cursorAt(view, position);
  const { operation, operandIndex: activeParameter } = cursor;
  if (!operation) return null;
  if (isDirective(operation.lower)) {
    const { syntax, description, operands } = DIRECTIVES[operation.lower];
    return operands === 'none'
      ? null
      : { signatures: [{ label: syntax, documentation: plainText(description) }], activeSignature: 0 };
  }
  const macro = view.project.assembly.lookupMacro(operation.text);
  if (macro?.parameters?.length)
    return {
      signatures: [
        signature(
          macro.name,
          macro.parameters.map(({ name }) => name),
          undefined,
          offsets,
        ),
      ],
      activeSignature: 0,
      activeParameter,
    };

  const open = openForms(cursor);
  const forms =
    open.length > 0
      ? open
      : (FORMS_BY_MNEMONIC.get(operation.lower) ?? []).filter(({ operands }) => operands.length > 0);
  if (forms.length === 0) return null;
  const typed = cursor.operands.at(activeParameter);
  const shape = typed && typed.tokens.length > 0 ? shapeOf(typed) : 'value';
  return {
    signatures: forms.map(({ mnemonic, operands, mode, size, cycles }) =>
      signature(mnemonic, operands, `${mode}, ${plural(size, 'byte')}, ${cycles} cycles`, offsets),
    ),
    activeSignature: Math.max(
      0,
      forms.findIndex(({ operands }) => fitsOperand(operands[activeParameter], shape)),
    ),
    activeParameter,
  };
}

export const signatureHelp: Feature = ({ connection, workspace, client }) => {
  const offsets =
    client.textDocument?.signatureHelp?.signatureInformation?.parameterInformation?.labelOffsetSupport ?? false;
  connection.onSignatureHelp(({ textDocument, position }) =>
    signaturesAt(viewOf(workspace, textDocument), position, offsets),
  );
  return { signatureHelpProvider: { triggerCharacters: [' ', ','] } };
};
