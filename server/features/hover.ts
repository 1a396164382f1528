import { setTimeout } from 'node:timers/promises';
import type { Position } from 'vscode-languageserver/node';
import type { Statement } from '../../core/assembler/assembly';
import { LABEL_MEMBERS } from '../../core/assembler/values/operators';
import { DIRECTIVES, isDirective } from '../../core/assembler/parse/directive-table';
import { lexLine } from '../../core/assembler/parse/lexer';
import { stringBytes } from '../../core/assembler/parse/strings';
import type { Token } from '../../core/assembler/parse/syntax';
import { cyclesTime } from '../../core/analysis';
import { registerAt } from '../../core/devices/data-space';
import { spareReach } from '../../core/editing/far-branches';
import { programAddress } from '../../core/isa/memory-map';
import { isMnemonic } from '../../core/isa/table';
import type { Mnemonic } from '../../core/isa/form';
import { DESCRIPTIONS } from '../../core/reference/descriptions';
import { instructionHelp } from '../../core/reference/instruction-help';
import { codeBlock, escapeMarkdown, paragraphs } from '../../core/reference/markdown';
import { decodedValueHelp } from '../../core/reference/register-help';
import { noBreakSpaces } from '../../core/text/encoding';
import { hex, hexBytes, parseNumber, plural } from '../../core/text/numbers';
import { fileName, type Span, spanKey } from '../../core/text/source-file';
import type { Project } from '../workspace/project';
import { type Feature, markup, rangeOf, type View, viewOf } from './feature';
import { operandValueHelp } from './operand-values';
import { numberHelp, symbolHelp } from './symbol-help';

const MEMBER_MEANINGS: Readonly<Record<string, string>> = {
  '.w': "The number of the label's 64-byte window, to write to DRWR",
  '.d': 'The data address at which the label is seen, once DRWR holds its `.w`',
  '.p': "The label's ROM page, to write to PRPR",
};
const MOST_BYTES_SHOWN = 32;
/** How long a hover waits for the values that the deep analysis adds. */
const ANALYSIS_TIMEOUT_MS = 50;

function placedBytes({ bytes, address }: Statement): string | undefined {
  return bytes.length === 0
    ? undefined
    : `\`${hexBytes(bytes.slice(0, MOST_BYTES_SHOWN))}${bytes.length > MOST_BYTES_SHOWN ? ' ...' : ''}\` at ${hex(address, 3)}`;
}

/** Says which expansion is shown, since a line of a macro can give different bytes in each call. */
function whichUse({ analysis: { map } }: Project, { file, line, origin }: Statement): string | undefined {
  const uses = map.statementsOnLine(file, line).filter(({ size }) => size > 0).length;
  if (uses < 2 || !origin) return undefined;
  return `Shown for the first of ${uses} uses, from ${escapeMarkdown(fileName(origin.at.file))}, line ${origin.at.line + 1}.`;
}

function mnemonicHelp(project: Project, mnemonic: Mnemonic, statement: Statement): string {
  const { form } = statement;
  const spare = spareReach(statement);
  const facts = [
    placedBytes(statement),
    form && `${form.cycles} cycles (${cyclesTime(form.cycles, project.settings.clock)})`,
    spare !== undefined && spare >= 0 && `${plural(spare, 'byte')} of reach to spare`,
  ];
  return paragraphs(
    `**${mnemonic.toUpperCase()}**: ${DESCRIPTIONS[mnemonic].title}`,
    form && `This line: ${facts.filter(Boolean).join(', ')}`,
    whichUse(project, statement),
    instructionHelp(mnemonic, form),
  );
}

/** Explains the constant in `ldi register,constant`, field by field. */
function decodedConstant(
  { assembly, settings }: Project,
  { form, values: [address, value], syntax }: Statement,
  token: Token,
): string | undefined {
  const isConstant =
    form?.mnemonic === 'ldi' && syntax.operands[1].tokens.some((other) => spanKey(other) === spanKey(token));
  const register = isConstant && address !== undefined ? registerAt(assembly.device, address) : undefined;
  return register?.fields.length && value !== undefined
    ? decodedValueHelp(register, value & 0xff, settings.clock)
    : undefined;
}

function literalHelp({ project, file }: View, statement: Statement, token: Token): string | undefined {
  if (token.kind === 'number' || token.text === '$') {
    const value = token.text === '$' ? programAddress(statement.address) : parseNumber(token.text);
    return value === undefined ? undefined : numberHelp(value);
  }
  if (token.kind !== 'character' && (token.kind !== 'string' || statement.kind !== 'data')) return undefined;
  const bytes = stringBytes(token, project.assembly.files.get(file)?.encoding ?? 'utf8');
  if (!Array.isArray(bytes)) return undefined;
  return token.kind === 'character'
    ? numberHelp(bytes[0])
    : `${plural(bytes.length, 'byte')}: \`${hexBytes(bytes.slice(0, MOST_BYTES_SHOWN))}\``;
}

function tokenHelp(view: View, statement: Statement, token: Token): string | undefined {
  const { project, file } = view;
  const isOperation = statement.syntax.operation?.start === token.start;
  if (isOperation && isMnemonic(token.lower)) return mnemonicHelp(project, token.lower, statement);
  if (isDirective(token.lower))
    return paragraphs(
      codeBlock([DIRECTIVES[token.lower].syntax]),
      DIRECTIVES[token.lower].description,
      placedBytes(statement),
    );
  const occurrence = project.occurrences.at(file, token.line, token.start);
  if (token.kind === 'member') {
    const value =
      occurrence?.symbol.address === undefined
        ? undefined
        : LABEL_MEMBERS.get(token.lower)?.(occurrence.symbol.address);
    return value === undefined ? undefined : `${MEMBER_MEANINGS[token.lower]}: ${numberHelp(value)}`;
  }
  const own =
    token.kind === 'word' && occurrence
      ? symbolHelp(project, occurrence.symbol, occurrence.value, file)
      : literalHelp(view, statement, token);
  // A macro's argument is decoded for the register that the macro writes it to.
  const decoded = project.analysis.map
    .expansionOf(statement)
    .map((inner) => decodedConstant(project, inner, token))
    .find((text) => text);
  return paragraphs(decoded, decoded && whichUse(project, statement), own) || undefined;
}

export function hoverAt(
  view: View,
  { line, character: asked }: Position,
): { markdown: string; span: Span } | undefined {
  const { project, file } = view;
  const character = Math.min(asked, view.lineText(line).length);
  const statements = project.analysis.map.statementsOnLine(file, line);
  // For a line in a macro, show the first expansion.
  const statement = statements.find(({ size }) => size > 0) ?? statements.at(0);
  if (!statement) return undefined;
  const { tokens } = lexLine(
    statement.text,
    file,
    line,
    noBreakSpaces(project.assembly.files.get(file)?.encoding ?? 'utf8'),
  );
  const token =
    tokens.find(({ start, end, kind }) => start <= character && character < end && kind !== 'punctuation') ??
    tokens.find(({ end }) => end === character);
  const uses = statements.filter(({ kind }) => kind === 'instruction');
  const value = token && uses.length > 0 ? operandValueHelp(project, uses, token) : undefined;
  const markdown = token && (paragraphs(value, tokenHelp(view, statement, token)) || undefined);
  if (markdown) return { markdown, span: token };
  const inComment = token ? undefined : project.occurrences.at(file, line, character);
  return inComment && { markdown: symbolHelp(project, inComment.symbol, inComment.value, file), span: inComment.token };
}

export const hover: Feature = ({ connection, workspace, client }) => {
  connection.onHover(async ({ textDocument, position }) => {
    const { backgroundAnalysis } = viewOf(workspace, textDocument).project;
    if (!backgroundAnalysis.diagnostics) await Promise.race([backgroundAnalysis.done, setTimeout(ANALYSIS_TIMEOUT_MS)]);
    const found = hoverAt(viewOf(workspace, textDocument), position);
    return found
      ? { contents: markup(found.markdown, client.textDocument?.hover?.contentFormat), range: rangeOf(found.span) }
      : null;
  });
  return { hoverProvider: true };
};
