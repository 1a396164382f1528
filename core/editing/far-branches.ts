import type { Assembly, Statement } from '../assembler/assembly';
import { branchSpan } from '../assembler/instructions/branches';
import { lexLine } from '../assembler/parse/lexer';
import { splitOperands } from '../assembler/parse/parse-line';
import type { Operand, Token } from '../assembler/parse/syntax';
import { inCaseOf } from '../assembler/symbols/unknown-names';
import { visiblePage } from '../image/fetch';
import { physicalAddress, programAddress } from '../isa/memory-map';
import { type FileReader, indentTo, lineEndOf, lineKey, type Span } from '../text/source-file';
import { growthHazard } from './growth-hazards';
import { editedReader, type TextEdit } from './text-edit';

const OPPOSITE: Readonly<Record<string, string>> = {
  jrz: 'jrnz',
  jrnz: 'jrz',
  jrc: 'jrnc',
  jrnc: 'jrc',
  jrr: 'jrs',
  jrs: 'jrr',
};
const JP_SIZE = 2;

const signed = (value: number): string => (value === 0 ? '' : value > 0 ? `+${value}` : String(value));

/** The operation and the target as typed on the statement's own line; undefined when a macro supplies the operation. */
function typed(statement: Statement): { operation: Token; target: Operand } | undefined {
  const { operation, operands } = statement.syntax;
  if (!operation || operation.synthetic || lineKey(operation) !== lineKey(statement)) return undefined;
  const { tokens } = lexLine(statement.text, statement.file, statement.line);
  const own = splitOperands(tokens, tokens.findIndex(({ start }) => start === operation.start) + 1);
  return own.length === operands.length ? { operation, target: own[own.length - 1] } : undefined;
}

/** For a target such as `$+5` or `table+2`: the physical address that it counts from. */
function anchorOf(assembly: Assembly, { syntax, address }: Statement): number | undefined {
  const tokens = syntax.operands.at(-1)?.tokens ?? [];
  if (tokens.some(({ text }) => text === '$')) return address;
  return tokens.length > 1
    ? tokens.map(({ text }) => assembly.lookup(text)?.address).find((place) => place !== undefined)
    : undefined;
}

/** The target's text once the `grown` branches are longer, so that it still means the same instruction. */
function retargeted(assembly: Assembly, statement: Statement, text: string, grown: readonly Statement[]): string {
  const anchor = anchorOf(assembly, statement);
  if (anchor === undefined || statement.target === undefined) return text;
  const target = anchor + statement.target - programAddress(anchor);
  const between = grown.filter(
    ({ address }) => address >= Math.min(anchor, target) && address < Math.max(anchor, target),
  ).length;
  // The target moves to the new jp, where $ is one instruction further on.
  const moved = text.includes('$') && anchor === statement.address && grown.includes(statement) ? statement.size : 0;
  const change = Math.sign(target - anchor) * between * JP_SIZE - moved;
  if (change === 0) return text;
  if (/^\$\s*([-+]\s*\d\w*)?$/.test(text)) return `$${signed(target - anchor + change)}`;
  return /[&|^]/.test(text) ? `(${text})${signed(change)}` : text + signed(change);
}

function editsOf(assembly: Assembly, statement: Statement, grown: readonly Statement[]): TextEdit[] | undefined {
  const written = typed(statement);
  const isGrown = grown.includes(statement);
  if (!written) return isGrown || retargeted(assembly, statement, '$', grown) !== '$' ? undefined : [];
  const { operation, target } = written;
  const before = statement.text.slice(target.start, target.end);
  const after = retargeted(assembly, statement, before, grown);
  if (!isGrown) return after === before ? [] : [{ span: target, text: after }];
  const indent = indentTo(statement.text, operation.start);
  const lineEnd = lineEndOf(assembly.files.get(statement.file)?.text ?? '');
  const gap = /^\s*/.exec(statement.text.slice(operation.end))?.[0] || ' ';
  const end = statement.text.length;
  const jump = `${lineEnd}${indent}${inCaseOf(operation, 'jp')}${gap}${after}`;
  const skip = `$+${statement.size + JP_SIZE}`;
  const opposite = { span: operation, text: inCaseOf(operation, OPPOSITE[operation.lower]) };
  return [opposite, { span: { ...target, end }, text: skip + statement.text.slice(target.end) + jump }];
}

/**
 * Rewrites the branches on these lines as the opposite branch over a JP, and corrects targets such as `$+5` that count
 * across them. Undefined when that cannot be done safely, because the expansions of a macro would need different text.
 */
function rewriteBranches(assembly: Assembly, lines: readonly Pick<Span, 'file' | 'line'>[]): TextEdit[] | undefined {
  const keys = new Set(lines.map(lineKey));
  const jumps = assembly.statements.filter(({ target }) => target !== undefined);
  const grown = jumps.filter((statement) => statement.form?.flow === 'branch' && keys.has(lineKey(statement)));
  const byLine = new Map<string, TextEdit[]>();
  const texts = (edits: readonly TextEdit[]): string => edits.map(({ text }) => text).join();
  for (const statement of jumps) {
    const [edits, earlier] = [editsOf(assembly, statement, grown), byLine.get(lineKey(statement))];
    if (!edits || (earlier && texts(earlier) !== texts(edits))) return undefined;
    byLine.set(lineKey(statement), edits);
  }
  return grown.length > 0 ? [...byLine.values()].flat() : undefined;
}

export function spareReach({ form, address, target }: Statement): number | undefined {
  return form?.flow === 'branch' && target !== undefined
    ? branchSpan(form, programAddress(address), target).spare
    : undefined;
}

/**
 * Whether each jump still leads to the same instruction. It may not if its target is a constant that is defined from
 * `$`.
 */
function keepsDestinations(before: Assembly, after: Assembly, grown: readonly Statement[]): boolean {
  const instructions = ({ statements }: Assembly): Statement[] =>
    statements.filter(({ kind }) => kind === 'instruction');
  const [old, current, keys] = [instructions(before), instructions(after), new Set(grown.map(lineKey))];
  let next = 0;
  const pairs = old.map((statement) => {
    const moved = current.at(next++);
    return {
      statement,
      moved,
      jump: statement.form?.flow === 'branch' && keys.has(lineKey(statement)) ? current.at(next++) : moved,
    };
  });
  const newAddress = new Map(pairs.map(({ statement, moved }) => [statement.address, moved?.address]));
  return (
    next === current.length &&
    pairs.every(({ statement: { target, targetAddress, address }, jump }) => {
      const expected =
        target === undefined
          ? undefined
          : newAddress.get(targetAddress ?? physicalAddress(target, visiblePage(address)));
      return expected === undefined || jump?.target === programAddress(expected);
    })
  );
}

/** A program, and the means to build it from edited files. */
export interface Rebuildable {
  readonly assembly: Assembly;
  readonly reader: FileReader;
  assembleWith(reader: FileReader): Assembly;
}

export interface Rewrite {
  readonly edits: readonly TextEdit[];
  /** What the user must check by hand. */
  readonly hazard: string | undefined;
  /** The program after the edits. */
  readonly trial: Assembly;
}

/** Rewrites these branches and builds the result. Undefined if any jump would lead elsewhere afterwards. */
export function rewriteFarBranches(program: Rebuildable, branches: readonly Statement[]): Rewrite | undefined {
  const edits = rewriteBranches(program.assembly, branches);
  const trial = edits && program.assembleWith(editedReader(program.reader, edits));
  if (!trial || !keepsDestinations(program.assembly, trial, branches)) return undefined;
  return { edits, trial, hazard: growthHazard(program.assembly, trial, branches) };
}

/** Rewrites every branch that cannot reach, and those that the rewriting pushes out of reach. */
export function rewriteAllFarBranches(program: Rebuildable): Rewrite | undefined {
  const branches = ({ statements }: Assembly): Statement[] => statements.filter(({ form }) => form?.flow === 'branch');
  // Rewriting adds no branch and removes none, so branches can be matched by their index.
  const original = branches(program.assembly);
  const chosen = new Set<Statement>();
  let result: Rewrite | undefined;
  do {
    const current = branches(result?.trial ?? program.assembly);
    const far = original.filter((branch, index) => (spareReach(current[index]) ?? 0) < 0 && !chosen.has(branch));
    if (far.length === 0) break;
    for (const branch of far) chosen.add(branch);
    result = rewriteFarBranches(program, [...chosen]);
  } while (result);
  return result;
}
