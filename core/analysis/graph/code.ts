import type { Statement } from '../../assembler/assembly';
import type { SourceMap } from '../../assembler/source-map';
import { instructionAt } from '../../image/fetch';
import { decode, type Instruction } from '../../isa/decode';
import { programAddress } from '../../isa/memory-map';
import { FORMS } from '../../isa/table';
import type { Program } from '../../program/program';

/** A program, and which of its bytes are instructions. All addresses are physical. */
export interface Code {
  readonly program: Program;
  /** Undefined where there is no code. */
  fetch(address: number): Instruction | undefined;
  /** Where the author meant a jump to go. It picks the page when PRPR is not known. */
  intendedTarget(address: number): number | undefined;
  /** Where else it is known to go, in other pages. Only the survey asks. */
  otherTargets?(address: number): readonly number[];
  /** Whether the constant in this instruction may name a table or a variable. */
  isAnchor(address: number): boolean;
}

const [NOP] = FORMS.filter(({ mnemonic }) => mnemonic === 'nop');

/** What a statement does. One with an error only takes its time and goes its way, so that the rest still counts. */
export function instructionOf({ form, bytes, address, size, target }: Statement): Instruction {
  const decoded =
    bytes.length > 0 ? decode(programAddress(address), bytes[0], bytes.at(1) ?? 0, bytes.at(2) ?? 0) : undefined;
  if (decoded) return decoded;
  return {
    form: { ...NOP, size, cycles: form?.cycles ?? NOP.cycles, flow: form?.flow ?? 'next' },
    bit: undefined,
    data: undefined,
    immediate: undefined,
    target: target && target & 0xfff,
  };
}

/** The source says which bytes are data. */
export function sourceCode(program: Program, map: SourceMap): Code {
  const { assembly } = map;
  const isInsideInstruction = (address: number): boolean =>
    [1, 2].some((back) => {
      const before = map.statementAt(address - back);
      return before?.kind === 'instruction' && before.size > back;
    });
  const namesPlace = (name: string): boolean => ['label', 'variable'].includes(assembly.lookup(name)?.kind ?? '');
  return {
    program,
    fetch(address) {
      const statement = map.statementAt(address);
      if (statement) return statement.kind === 'data' ? undefined : instructionOf(statement);
      return isInsideInstruction(address) ? instructionAt(program.image, address) : undefined;
    },
    intendedTarget: (address) => map.statementAt(address)?.targetAddress,
    isAnchor: (address) =>
      map
        .statementAt(address)
        ?.syntax.operands.at(-1)
        ?.tokens.some(({ kind, text }) => kind === 'word' && namesPlace(text)) ?? false,
  };
}
