import { readdirSync } from 'node:fs';
import path from 'node:path';
import { type CompletionItem, CompletionItemKind, type Position } from 'vscode-languageserver/node';
import { ANNOTATION_KEYWORDS } from '../../core/expressions/annotations';
import { CONDITIONS, DIRECTIVES, isDirective } from '../../core/assembler/parse/directive-table';
import { DEVICES } from '../../core/devices/catalog';
import { DEFAULT_SEVERITY } from '../../core/diagnostics/codes';
import { namesInScope } from '../../core/expressions/expressions';
import { MNEMONICS } from '../../core/isa/form';
import { isMnemonic } from '../../core/isa/table';
import { DESCRIPTIONS } from '../../core/reference/descriptions';
import { instructionHelp } from '../../core/reference/instruction-help';
import { isOnDisk } from '../workspace/uris';
import { type Cursor, cursorAt } from './cursor';
import { type Feature, markup, type View, viewOf } from './feature';
import {
  deviceNames,
  instructionOperands,
  ownSymbols,
  type CompletionCandidate,
  proposeSymbol,
} from './operand-completion';
import { symbolHelp } from './symbol-help';

/** What to offer, and the pattern of the text before the cursor that it replaces. */
type Offer = readonly [proposals: readonly CompletionCandidate[], typed: RegExp];

const NAME = /\(?[\w$.]*$/;
const plain = (labels: readonly string[], kind: CompletionItemKind): CompletionCandidate[] =>
  labels.map((label) => ({ label, kind }));

function operations(view: View): CompletionCandidate[] {
  const { Keyword } = CompletionItemKind;
  return [
    ...MNEMONICS.map((label) => ({
      label,
      kind: Keyword,
      detail: DESCRIPTIONS[label].title,
      markdown: () => instructionHelp(label),
      rank: 0,
    })),
    ...ownSymbols(view, 'macro').map((symbol) => proposeSymbol(symbol)),
    ...Object.entries(DIRECTIVES).map(([label, { syntax, description }]) => ({
      label,
      kind: Keyword,
      detail: syntax,
      markdown: () => description,
      rank: 2,
    })),
  ];
}

function commentOffer({ project }: View, { before }: Cursor): Offer {
  if (/[;\s]@\w*$/.test(before)) return [plain(ANNOTATION_KEYWORDS, CompletionItemKind.Keyword), /\w*$/];
  const warnings = Object.entries(DEFAULT_SEVERITY).flatMap(([code, severity]) => (severity === 'error' ? [] : [code]));
  if (/@allow\s+([\w-]+,\s*)*[\w-]*$/.test(before)) return [plain(warnings, CompletionItemKind.EnumMember), /[\w-]*$/];
  return [
    /@(assert|always|set)\s.*[\w.]$/.test(before)
      ? plain(namesInScope(project.assembly), CompletionItemKind.Variable)
      : [],
    /[\w$.]*$/,
  ];
}

function filesBeside(file: string, typed: string): string[] {
  const folder = path.resolve(path.dirname(file), typed.replaceAll('\\', '/').replace(/[^/]*$/, ''));
  try {
    return readdirSync(folder).filter(
      (name) => !name.startsWith('.') && !/\.(hex|bin|json|vcd|lst)$/i.test(name) && path.join(folder, name) !== file,
    );
  } catch {
    return [];
  }
}

function directiveOffer(view: View, { operation, before }: Cursor): Offer {
  const name = operation?.lower ?? '';
  const inString = /^[^"]*"([^"]*)$/.exec(before)?.[1];
  if (name === '.vers') {
    const quote = before.includes('"') ? '' : '"';
    return [
      before.includes('"') && inString === undefined
        ? []
        : plain(
            DEVICES.map((device) => quote + device.name.toLowerCase() + quote),
            CompletionItemKind.Module,
          ),
      /\w*$/,
    ];
  }
  if (name === '.input')
    return [
      inString !== undefined && isOnDisk(view.file)
        ? plain(filesBeside(view.file, inString), CompletionItemKind.File)
        : [],
      /[^"\\/]*$/,
    ];
  if (name === '.ifc' && /\.ifc\s+\w*$/i.test(before)) return [plain(CONDITIONS, CompletionItemKind.Keyword), /\w*$/];
  const takesNames = inString === undefined && (!isDirective(name) || DIRECTIVES[name].operands === 'expressions');
  if (!takesNames) return [[], /[\w$]*$/];
  const own = ownSymbols(view, 'constant', 'variable', 'label').map((symbol) => proposeSymbol(symbol));
  // `df` and `ndf` see only the program's own names.
  const predefined = /\.ifc\s+n?df\b/i.test(before) ? [] : deviceNames(view);
  return [[...own, ...predefined], /[\w$]*$/];
}

function offerAt(view: View, cursor: Cursor, line: number): Offer {
  const { field, before, operation } = cursor;
  if (field === 'comment') return commentOffer(view, cursor);
  if (field !== 'operand') return [field === 'operation' ? operations(view) : [], /[\w.]*$/];
  const owner = /([\w$]+)\.\w?$/.exec(before)?.[1];
  if (owner && !before.includes('"') && view.project.assembly.lookup(owner)?.kind === 'label')
    return [plain(['w', 'd', 'p'], CompletionItemKind.Property), /\w*$/];
  // Nothing fits in the middle of a number.
  if (/(?<![\w$"])\d\w*$/.test(before) && !before.includes('"')) return [[], NAME];
  if (!operation || !isMnemonic(operation.lower)) return directiveOffer(view, cursor);
  const proposals = instructionOperands(view, cursor, line);
  const inPointer = /[\s,]\(\w?$/.test(before) && proposals.some(({ label }) => label === '(x)');
  return inPointer ? [proposals.filter(({ label }) => label.startsWith('(')), NAME] : [proposals, /[\w$.]*$/];
}

export function completionsAt(view: View, asked: Position): (CompletionItem & Pick<CompletionCandidate, 'markdown'>)[] {
  const position = { line: asked.line, character: Math.min(asked.character, view.lineText(asked.line).length) };
  const cursor = cursorAt(view, position);
  const [proposals, pattern] = offerAt(view, cursor, position.line);
  const typed = pattern.exec(cursor.before)?.[0] ?? '';
  // If the editor has already added the closing parenthesis, replace that too.
  const closer =
    typed.startsWith('(') && /^\w?\)/.exec(view.lineText(position.line).slice(position.character))?.[0].length;
  const range = {
    start: { line: position.line, character: position.character - typed.length },
    end: { line: position.line, character: position.character + (closer || 0) },
  };
  const upperCase = /[A-Z]/.test(typed) && typed === typed.toUpperCase();
  const unique = new Map(
    proposals
      .toSorted((left, right) => (right.rank ?? 1) - (left.rank ?? 1))
      .map((proposal) => [proposal.label, proposal]),
  );
  return [...unique.values()].map(({ label, kind, detail, rank = 1, symbol, markdown }) => ({
    label,
    kind,
    detail,
    sortText: `${rank}${label}`,
    textEdit: { range, newText: upperCase && cursor.field === 'operation' && !symbol ? label.toUpperCase() : label },
    markdown: symbol ? () => symbolHelp(view.project, symbol) : markdown,
  }));
}

export const completion: Feature = ({ connection, workspace, client }) => {
  // Documentation is long, so it is made only for the item that the user looks at.
  let latest = new Map<string, (() => string) | undefined>();
  connection.onCompletion(({ textDocument, position }) => {
    const items = completionsAt(viewOf(workspace, textDocument), position);
    latest = new Map(items.map(({ label, markdown }) => [label, markdown]));
    return items;
  });
  connection.onCompletionResolve((item) => {
    const markdown = latest.get(item.label)?.();
    return markdown
      ? {
          ...item,
          documentation: markup(markdown, client.textDocument?.completion?.completionItem?.documentationFormat),
        }
      : item;
  });
  return { completionProvider: { triggerCharacters: ['.', ',', '@', '"', '('], resolveProvider: true } };
};
