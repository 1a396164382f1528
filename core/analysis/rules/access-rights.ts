import type { Statement, SymbolInfo } from '../../assembler/assembly';
import { IMMEDIATE_TWIN } from '../../assembler/instructions/form-mismatch';
import { type Operand, soleToken, tokensText } from '../../assembler/parse/syntax';
import { inCaseOf, replaceWith } from '../../assembler/symbols/unknown-names';
import { dataKindAt, registerAt } from '../../devices/data-space';
import type { Details, Reporter } from '../../diagnostics/reporter';
import { type Form, pointerOf } from '../../isa/form';
import { FIRST_REGISTER, WINDOW_START } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import { soleSymbol } from '../operands';
import { X } from '../query';
import { placeAt, type Rule, warner } from './rule';

interface DirectAccess {
  readonly statement: Statement;
  readonly form: Form;
  readonly operand: Operand;
  readonly address: number;
  readonly bit: number | undefined;
}

/** Those that `matters` lets through; it keeps the many plain accesses to RAM cheap. */
function directAccesses({ assembly }: Analysis, matters: (address: number, form: Form) => boolean): DirectAccess[] {
  const accesses: DirectAccess[] = [];
  assembly.statements.forEach((statement) => {
    const { form, values, syntax } = statement;
    const index = form ? form.operands.indexOf('rr') : -1;
    const address = index < 0 ? undefined : values[index];
    if (!form || address === undefined || !matters(address, form)) return;
    const bit = form.operands[0] === 'b' ? values[0] : undefined;
    accesses.push({ statement, form, operand: syntax.operands[index], address, bit });
  });
  return accesses;
}

/** The bits that an access depends on or sets: 0 when that is not known. */
function writtenBits({ form, statement, bit }: DirectAccess): number {
  if (bit !== undefined) return 1 << bit;
  return form.mnemonic === 'ldi' ? (statement.values[1] ?? 0) & 0xff : 0;
}

function isMasked({ readMask = 0xff, writeMask = 0xff }: SymbolInfo): boolean {
  return readMask !== 0xff || writeMask !== 0xff;
}

function checkAccess(analysis: Analysis, report: Reporter, access: DirectAccess): void {
  const { statement, form, operand, address, bit } = access;
  const { device } = analysis.assembly;
  const { readMask = 0xff, writeMask = 0xff } = soleSymbol(analysis.assembly, operand) ?? {};
  const kind = dataKindAt(device, address);
  const hardware = registerAt(device, address)?.access;
  const warn = (code: 'write-only' | 'read-only', message: string, details?: Details): void =>
    report.add(code, statement, operand, `${tokensText(operand.tokens)} ${message}`, details);
  const { operation } = statement.syntax;
  const isNumber = soleToken(operand)?.kind === 'number' || soleSymbol(analysis.assembly, operand)?.kind === 'constant';
  const twin = operation && isNumber && form.access === 'read' ? IMMEDIATE_TWIN[operation.lower] : undefined;

  if (hardware === 'write-only' && operation && twin) {
    const message = `is taken as the address of ${registerAt(device, address)?.name}, which is write-only. For the number, use ${twin}.`;
    warn('write-only', message, replaceWith(operation, inCaseOf(operation, twin)));
  } else if (form.access !== 'write' && (hardware === 'write-only' || readMask === 0)) {
    const effect =
      form.access === 'modify'
        ? `${form.mnemonic} reads it first, and so spoils the other bits`
        : 'reading it does not give what was written';
    warn('write-only', `is write-only: ${effect}. Keep a copy in RAM, and write that.`);
  } else if (form.access === 'read' && bit !== undefined && !(readMask & (1 << bit))) {
    warn('write-only', `has the read mask ${hex(readMask)}, so bit ${bit} cannot be read.`);
  }
  if (form.access === 'read') return;
  if (kind === 'window') warn('read-only', 'is in the ROM window (40h-7Fh), so this write is lost.');
  else if (hardware === 'read-only' || writeMask === 0) warn('read-only', 'is read-only, so this write is lost.');
  else if (writtenBits(access) & ~writeMask)
    warn('read-only', `has the write mask ${hex(writeMask)}, and this writes bits outside it.`);
}

export const accessRights: Rule = (analysis, report) => {
  const { device, symbols } = analysis.assembly;
  const masked = new Set(symbols.filter(isMasked).map(({ value }) => value));
  const isRestricted = (address: number): boolean => masked.has(address) || dataKindAt(device, address) !== 'ram';
  for (const access of directAccesses(analysis, isRestricted)) checkAccess(analysis, report, access);
};

/** The same, through a pointer that certainly gets there. */
export const pointerRights: Rule = (analysis, report) => {
  const { layout, badAccesses, reachable, accesses } = analysis.findings;
  const { device } = layout;
  for (const code of ['missing-address', 'read-only', 'write-only'] as const) {
    const warn = warner(analysis, report, code);
    for (const { node, address } of badAccesses.filter(({ fault }) => fault === code)) {
      const pointer = pointerOf(node.instruction.form) ?? X;
      const name = registerAt(device, address)?.name;
      const fault = {
        'missing-address': `where the ${device.name} has nothing`,
        'read-only': 'which is read-only',
        'write-only': 'which is write-only',
      }[code];
      const place = `${address >= FIRST_REGISTER ? 'the registers at ' : address >= WINDOW_START ? 'the ROM window at ' : ''}${hex(address)}${name ? ` (${name})` : ''}`;
      const start = reachable.latestBefore(
        node,
        (other) => other.instruction.form.access === 'write' && accesses.storesInto(other, pointer),
      );
      const related = placeAt(analysis, start?.address, 'the pointer is set here');
      warn(node.address, `${pointer === X ? 'X' : 'Y'} reaches ${place}, ${fault}. Check where it starts and ends.`, {
        related,
      });
    }
  }
};
