import { registerAt } from '../devices/data-space';
import { bitName } from '../devices/names';
import { instructionAt, visiblePage } from '../image/fetch';
import type { RomImage } from '../image/rom-image';
import { physicalAddress, programAddress } from '../isa/memory-map';
import { dataName } from '../program/data-names';
import type { Program } from '../program/program';
import { hexLiteral } from '../text/numbers';
import { instructionText } from './instruction-text';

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
