import type { Statement } from '../../assembler/assembly';
import type { SourceMap } from '../../assembler/source-map';
import { instructionAt, isPaged } from '../../image/fetch';
import { decode, FORM_BY_OPCODE, type Instruction } from '../../isa/decode';
import { INTERRUPT_VECTORS, programAddress } from '../../isa/memory-map';
import { FORMS } from '../../isa/table';
import { type CodeSource, FlowGraph, UNKNOWN_PAGE } from './graph';

const [NOP] = FORMS.filter(({ mnemonic }) => mnemonic === 'nop');

/** One byte with no target in it always means the same, and half of a program is such bytes. */
const ONE_BYTE_INSTRUCTIONS = FORM_BY_OPCODE.map((form, opcode) =>
  form?.size === 1 && form.mode !== 'relative' ? decode(0, opcode, 0, 0) : undefined,
);

/** What a statement does. One with an error does as much as can be told, so that the rest of its routine still counts. */
export function instructionOf({ form, bytes, address, size, target }: Statement): Instruction {
  const decoded =
    bytes.length > 0
      ? (ONE_BYTE_INSTRUCTIONS[bytes[0]] ??
        decode(programAddress(address), bytes[0], bytes.at(1) ?? 0, bytes.at(2) ?? 0))
      : undefined;
  return (
    decoded ?? {
      form: form ?? { ...NOP, size },
      bit: undefined,
      data: undefined,
      immediate: undefined,
      target: target && target & 0xfff,
    }
  );
}

function plainCode(map: SourceMap): CodeSource {
  const { device, image } = map.assembly;
  const isInsideInstruction = (address: number): boolean =>
    [1, 2].some((back) => {
      const before = map.statementAt(address - back);
      return before?.kind === 'instruction' && before.size > back;
    });
  return {
    device,
    paged: isPaged(image),
    isSteady: () => false,
    fetch(address) {
      const statement = map.statementAt(address);
      if (statement) return statement.kind === 'data' ? undefined : instructionOf(statement);
      return isInsideInstruction(address) ? instructionAt(image, address) : undefined;
    },
    intendedTarget: (address) => map.statementAt(address)?.targetAddress,
  };
}

const [FIRST_RAM, LAST_RAM] = [0x80, 0xbf];

/** A first look at the handlers tells which bytes of RAM they may change. */
export function sourceCode(map: SourceMap): CodeSource {
  const code = plainCode(map);
  const handlers = new FlowGraph(code);
  for (const slot of INTERRUPT_VECTORS) handlers.explore(slot, 'routine', UNKNOWN_PAGE);
  const writers = handlers.nodes.filter(
    ({ instruction: { form } }) => form.access === 'write' || form.access === 'modify',
  );
  const written = new Set(writers.map(({ instruction }) => instruction.data));
  return written.has(undefined)
    ? code
    : { ...code, isSteady: (address) => address >= FIRST_RAM && address <= LAST_RAM && !written.has(address) };
}
