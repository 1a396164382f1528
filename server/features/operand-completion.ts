import { CompletionItemKind } from 'vscode-languageserver/node';
import type { SymbolInfo, SymbolKind } from '../../core/assembler/assembly';
import { branchSpan } from '../../core/assembler/instructions/branches';
import { soleToken } from '../../core/assembler/parse/syntax';
import { registerAt } from '../../core/devices/data-space';
import type { Register } from '../../core/devices/device';
import { namedBits } from '../../core/devices/names';
import type { Form, OperandKind } from '../../core/isa/form';
import { programAddress } from '../../core/isa/memory-map';
import { REGISTER_NAMES } from '../../core/isa/registers';
import { OPERAND_MEANINGS } from '../../core/reference/instruction-help';
import { hex } from '../../core/text/numbers';
import { type Cursor, openForms } from './cursor';
import type { View } from './feature';

export interface CompletionCandidate {
  readonly label: string;
  readonly kind: CompletionItemKind;
  readonly detail?: string;
  readonly markdown?: () => string;
  /** A lower rank comes first. */
  readonly rank?: number;
  readonly symbol?: SymbolInfo;
}

const ITEM_KINDS: Readonly<Record<SymbolKind, CompletionItemKind>> = {
  label: CompletionItemKind.Function,
  constant: CompletionItemKind.Constant,
  variable: CompletionItemKind.Variable,
  macro: CompletionItemKind.Snippet,
  parameter: CompletionItemKind.TypeParameter,
  register: CompletionItemKind.Field,
  bit: CompletionItemKind.EnumMember,
};

export function proposeSymbol(symbol: SymbolInfo, rank = 1, label = symbol.name): CompletionCandidate {
  const { kind, value, register, field } = symbol;
  const number =
    value === undefined
      ? kind
      : kind === 'constant'
        ? `${value} (${hex(value)})`
        : hex(value, kind === 'label' ? 3 : 2);
  const detail = field
    ? `bit ${value} of ${register?.name}: ${field.description}`
    : register
      ? `${number}: ${register.description}`
      : number;
  return { label, kind: ITEM_KINDS[kind], detail, rank, symbol };
}

export function ownSymbols({ project }: View, ...kinds: SymbolKind[]): SymbolInfo[] {
  return project.assembly.symbols.filter(({ kind, definition }) => kinds.includes(kind) && !definition?.synthetic);
}

/** A predefined name, unless the program has taken it for something else. */
function predefined({ project }: View, name: string, rank: number, label = name): CompletionCandidate[] {
  const symbol = project.assembly.lookup(name);
  return symbol && !symbol.definition && symbol.kind !== 'constant' ? [proposeSymbol(symbol, rank, label)] : [];
}

function symbolOfOperand({ project }: View, cursor: Cursor, index: number): SymbolInfo | undefined {
  const token = soleToken(cursor.operands.at(index));
  return token && project.assembly.lookup(token.text);
}

function dataProposals(view: View, cursor: Cursor, form: Form): CompletionCandidate[] {
  const { device } = view.project.assembly;
  const allows = (register: Register | undefined): boolean =>
    !register ||
    register.access === 'read-write' ||
    register.access === (form.access === 'read' ? 'read-only' : form.access === 'write' ? 'write-only' : undefined);
  // After a named bit, its own register is the likely one.
  const bit = form.operands[0] === 'b' ? symbolOfOperand(view, cursor, 0) : undefined;
  const rankOf = (register: Register | undefined, usual: number): number =>
    register && bit?.kind === 'bit' && namedBits(register).some(({ name }) => name === bit.name) ? 0 : usual;
  const variables = ownSymbols(view, 'variable').map((symbol) => ({
    symbol,
    register: registerAt(device, symbol.value ?? -1),
  }));
  return [
    ...variables
      .filter(({ register }) => allows(register))
      .map(({ symbol, register }) => proposeSymbol(symbol, rankOf(register, 1))),
    ...REGISTER_NAMES.flatMap((name) => predefined(view, name, 2)),
    ...device.registers
      .filter(allows)
      .flatMap((register) => predefined(view, register.name, rankOf(register, 3), register.name.toLowerCase())),
  ];
}

/** `target` is the byte that the bit belongs to, if that is typed already. */
function bitProposals(view: View, target: SymbolInfo | undefined): CompletionCandidate[] {
  const { device } = view.project.assembly;
  const register = target && registerAt(device, target.value ?? -1);
  const registers = target ? (register ? [register] : []) : device.registers;
  return [
    ...ownSymbols(view, 'constant')
      .filter(({ value = -1 }) => value >= 0 && value <= 7)
      .map((symbol) => proposeSymbol(symbol)),
    ...registers.flatMap(namedBits).flatMap(({ name }) => predefined(view, name, register ? 0 : 2)),
  ];
}

/** The device's registers and bits, for a place that takes any name. */
export function deviceNames(view: View): CompletionCandidate[] {
  const { registers } = view.project.assembly.device;
  return [
    ...REGISTER_NAMES.flatMap((name) => predefined(view, name, 2)),
    ...registers.flatMap(({ name }) => predefined(view, name, 3, name.toLowerCase())),
    ...registers.flatMap(namedBits).flatMap(({ name }) => predefined(view, name, 4)),
  ];
}

function targetProposals(view: View, form: Form, line: number): CompletionCandidate[] {
  const here = view.project.analysis.map.statementsOnLine(view.file, line).at(0)?.address ?? 0;
  const routines = new Set(view.project.routines.map(({ address }) => address));
  return ownSymbols(view, 'label').map((symbol) => {
    if (form.flow !== 'branch')
      return proposeSymbol(symbol, routines.has(symbol.address ?? -1) === (form.flow === 'call') ? 0 : 1);
    const reaches = branchSpan(form, programAddress(here), symbol.value ?? 0).spare >= 0;
    return reaches ? proposeSymbol(symbol, 0) : { ...proposeSymbol(symbol, 5), detail: 'out of reach' };
  });
}

function immediateProposals(view: View, cursor: Cursor): CompletionCandidate[] {
  const { assembly, analysis } = view.project;
  const destination = symbolOfOperand(view, cursor, 0);
  const member =
    destination?.value === assembly.device.drwr
      ? '.w'
      : destination && destination.value === assembly.device.prpr
        ? '.p'
        : '.d';
  const labels = ownSymbols(view, 'label').filter(
    ({ address = -1 }) => member === '.p' || analysis.map.statementAt(address)?.kind === 'data',
  );
  return [
    ...ownSymbols(view, 'constant')
      .filter(({ value = 0 }) => value >= -128 && value <= 0xff)
      .map((symbol) => proposeSymbol(symbol)),
    ...labels.map((symbol) => proposeSymbol(symbol, member === '.d' ? 2 : 0, symbol.name + member)),
    // Offer variables only for X and Y, since loading an address is rarely useful for anything but a pointer.
    ...(/^[xy]$/i.test(destination?.name ?? '')
      ? ownSymbols(view, 'variable').map((symbol) => proposeSymbol(symbol, 2))
      : []),
  ];
}

function proposalsFor(view: View, cursor: Cursor, form: Form, kind: OperandKind, line: number): CompletionCandidate[] {
  if (kind === 'rr') return dataProposals(view, cursor, form);
  if (kind === 'b') return bitProposals(view, symbolOfOperand(view, cursor, 1));
  if (kind === 'nn' && /<<\s*[\w$]*$/.test(cursor.before)) {
    // A mask that is loaded into A may be meant for any register, so then offer the bits of all of them.
    const destination = symbolOfOperand(view, cursor, 0);
    const isRegister = registerAt(view.project.assembly.device, destination?.value ?? -1)?.fields.length;
    return bitProposals(view, isRegister ? destination : undefined);
  }
  if (kind === 'nn') return immediateProposals(view, cursor);
  if (kind === 'e' || kind === 'ee' || kind === 'abc') return targetProposals(view, form, line);
  return [
    { label: kind, kind: CompletionItemKind.Keyword, detail: OPERAND_MEANINGS[kind], rank: kind === 'a' ? 0 : 2 },
  ];
}

/** The proposals for an operand, limited to what some form of the instruction takes at this position. */
export function instructionOperands(view: View, cursor: Cursor, line: number): CompletionCandidate[] {
  const forms = openForms(cursor);
  // `ld a,` also fits the form `ld rr,a`, but nobody means that, so prefer the forms that start with A.
  const likely =
    cursor.operandIndex > 0 && forms.some(({ operands }) => operands[0] === 'a')
      ? forms.filter(({ operands }) => operands[0] === 'a')
      : forms;
  return likely.flatMap((form) => proposalsFor(view, cursor, form, form.operands[cursor.operandIndex], line));
}
