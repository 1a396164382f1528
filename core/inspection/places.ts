import { readInteger } from '../assembler/options';
import { hexWithoutZero } from '../assembler/unknown-names';
import { registerAt } from '../devices/data-space';
import { bitName } from '../devices/names';
import { instructionText } from '../disassembler/instruction-text';
import { lexLine } from '../assembler/parse/lexer';
import { dataName } from '../emulator/data-names';
import { instructionAt, type Program, visiblePage } from '../image/program';
import type { RomImage } from '../image/rom-image';
import { MAX_ROM_SIZE, physicalAddress, programAddress } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { nearestNames } from '../text/nearest';
import { hexLiteral } from '../text/numbers';

/** The physical address that a label or a number stands for. */
export function resolveCodeAddress({ source }: Program, text: string): number {
  const name = text.trim();
  const symbol = source?.assembly.lookup(name);
  if (symbol?.address !== undefined) return symbol.address;
  const { tokens } = lexLine(name);
  if (/^\d/.test(name) || (tokens.length === 1 && hexWithoutZero(tokens[0]) !== undefined))
    return readInteger(name, 0, MAX_ROM_SIZE - 1);
  if (!source) throw new InputError(`A program without source has no label '${name}'. Give an address, such as 0880h.`);
  const [near] = nearestNames(
    name,
    source.assembly.symbols.filter(({ kind }) => kind === 'label').map((label) => label.name),
  );
  throw new InputError(`There is no label '${name}'.${near ? ` Did you mean '${near}'?` : ''}`);
}

/** The instruction at a physical address, with the program's own names. `image` may have been patched since the build. */
export function describeInstruction(program: Program, image: RomImage, address: number): string {
  const instruction = instructionAt(image, address);
  if (!instruction) return `.byte ${hexLiteral(image.bytes[address] ?? 0)}`;
  const { source, device } = program;
  const intended = source?.statementAt(address)?.targetAddress;
  return instructionText(instruction, programAddress(address), {
    data: (data) => (registerAt(device, data) ? dataName(program, data)?.toLowerCase() : dataName(program, data)),
    bit: (data, bit) => bitName(device, data, bit),
    target(pc) {
      const target =
        intended !== undefined && programAddress(intended) === pc
          ? intended
          : physicalAddress(pc, visiblePage(address));
      return source?.labelAt(target)?.name ?? hexLiteral(pc, 3);
    },
  });
}
