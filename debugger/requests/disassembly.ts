import type { DebugProtocol } from '@vscode/debugprotocol';
import { romEnd } from '../../core/image/binary';
import { instructionAt } from '../../core/image/fetch';
import { describeInstruction } from '../../core/disassembler/describe-instruction';
import { InputError } from '../../core/text/input-error';
import { hexBytes, hexLiteral } from '../../core/text/numbers';
import { parseReference, romReference } from '../session/memory-reference';
import type { Session } from '../session/session';
import type { Body, RequestGroup } from './request-group';

interface Row {
  readonly address: number;
  readonly size: number;
  readonly isCode: boolean;
}

const MOST_ROWS = 100_000;

/**
 * Cuts the whole ROM into rows, since instructions have no fixed length and cannot be decoded backwards. `anchor`
 * always starts a row.
 */
function rowsOf({ machine, program }: Session, anchor: number): Row[] {
  const { image } = machine.rom;
  const { source } = program;
  const startsRow = (address: number): boolean =>
    address === anchor || address === machine.address || source.statementAt(address) !== undefined;
  const rows: Row[] = [];
  let dataEnd = 0;
  for (let address = 0, end = romEnd(image, program.device); address < end; address += rows[rows.length - 1].size) {
    const statement = source.statementAt(address);
    if (statement?.kind === 'data') dataEnd = address + statement.size;
    const mayBeCode = address === machine.address || (image.written[address] === 1 && address >= dataEnd);
    const size = (mayBeCode ? instructionAt(image, address)?.form.size : undefined) ?? 0;
    const isCode = size > 0 && ![1, 2].some((offset) => offset < size && startsRow(address + offset));
    rows.push({ address, size: isCode ? size : 1, isCode });
  }
  return rows;
}

function describeRow(
  { machine, program }: Session,
  { address, size, isCode }: Row,
): DebugProtocol.DisassembledInstruction {
  const { image } = machine.rom;
  const data = image.written[address] ? `.byte ${hexLiteral(image.bytes[address])}` : '(unprogrammed)';
  return {
    address: romReference(address),
    instructionBytes: hexBytes(image.bytes.subarray(address, address + size)),
    instruction: isCode ? describeInstruction(program, image, address) : data,
    symbol: program.source.labelAt(address)?.name,
  };
}

export const disassemblyRequests: RequestGroup = {
  capabilities: { supportsDisassembleRequest: true },
  handlers: {
    disassemble(
      { memoryReference, offset, instructionOffset = 0, instructionCount }: DebugProtocol.DisassembleArguments,
      { session, client },
    ): Body<DebugProtocol.DisassembleResponse> {
      const { space, address } = parseReference(session.program.device, memoryReference, offset);
      if (space !== 'rom') throw new InputError('Only ROM holds instructions.');
      const rows = rowsOf(session, address);
      const end = romEnd(session.machine.rom.image, session.program.device);
      const anchor =
        address < 0
          ? address
          : address >= end
            ? rows.length + address - end
            : rows.findIndex((row) => row.address === address);
      const sources = new Map<string, DebugProtocol.Source>();

      // The protocol wants exactly as many rows as were asked for, so there is filler beyond both ends.
      const instructions = Array.from(
        { length: Math.min(instructionCount, MOST_ROWS) },
        (_, position): DebugProtocol.DisassembledInstruction => {
          const index = anchor + instructionOffset + position;
          if (index < 0 || index >= rows.length)
            return {
              address: index < 0 ? '-1' : romReference(end + index - rows.length),
              instruction: '',
              presentationHint: 'invalid',
            };
          const statement = session.program.source.statementAt(rows[index].address);
          if (!statement) return describeRow(session, rows[index]);
          if (!sources.has(statement.file)) sources.set(statement.file, session.sources.sourceOf(statement.file));
          return {
            ...describeRow(session, rows[index]),
            location: sources.get(statement.file),
            line: statement.line + client.firstLine,
          };
        },
      );
      return { instructions };
    },
  },
};
