import { matchForm } from '../assembler/parse/match-form';
import { branchDistance, type Instruction } from '../isa/decode';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../isa/registers';
import { hexLiteral } from '../text/numbers';

/** Names for an instruction's operands. Where one gives none, the number is shown. */
export interface OperandNames {
  data(address: number): string | undefined;
  bit(address: number, bit: number): string | undefined;
  target(pc: number): string | undefined;
  immediate?(instruction: Instruction): string | undefined;
}

function aliasText({ form, data, immediate, target }: Instruction, pc: number, dataText: string): string | undefined {
  if (form.mnemonic === 'jrz' && target === ((pc + 1) & 0xfff)) return 'nop';
  if (data === REGISTER_ADDRESS.a)
    return form.mnemonic === 'sub' ? 'clr a' : form.mnemonic === 'add' ? 'sla a' : undefined;
  return form.mnemonic === 'ldi' && data !== undefined && immediate === 0 ? `clr ${dataText}` : undefined;
}

/** A register's name is used only where it picks this same form: `ld a,80h` must not become the shorter `ld a,x`. */
function dataOperand({ form, data }: Instruction, names: OperandNames): string {
  if (data === undefined || !form.operands.includes('rr')) return '';
  const register = REGISTER_NAMES.find((name) => REGISTER_ADDRESS[name] === data);
  if (!register) return names.data(data) ?? hexLiteral(data);
  const shapes = form.operands.map((kind) => (kind === 'rr' ? register : kind === 'a' ? kind : 'value'));
  return matchForm(form.mnemonic, shapes) === form ? register : hexLiteral(data);
}

/** Source text that assembles, at `pc`, to the instruction's own bytes. */
export function instructionText(instruction: Instruction, pc: number, names: OperandNames): string {
  const { form, data = 0, bit = 0, immediate = 0, target = 0 } = instruction;
  const immediateName = names.immediate?.(instruction);
  const dataText = dataOperand(instruction, names);
  const alias = immediateName ? undefined : aliasText(instruction, pc, dataText);
  if (alias) return alias;
  const distance = branchDistance(pc, target);
  const operands = form.operands.map((kind) => {
    if (kind === 'rr') return dataText;
    if (kind === 'nn') return immediateName ?? (immediate < 10 ? String(immediate) : hexLiteral(immediate));
    if (kind === 'b') return names.bit(data, bit) ?? String(bit);
    if (kind === 'abc') return names.target(target) ?? hexLiteral(target, 3);
    if (kind === 'e' || kind === 'ee')
      return names.target(target) ?? (distance === 0 ? '$' : `$${distance > 0 ? '+' : ''}${distance}`);
    return kind;
  });
  return `${form.mnemonic} ${operands.join(',')}`.trimEnd();
}
