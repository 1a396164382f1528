import { readByte, dataAddress, whyNoByte } from '../../core/expressions/memory';
import { registerAt } from '../../core/devices/data-space';
import { instructionAt } from '../../core/image/fetch';
import { physicalAddress } from '../../core/isa/memory-map';
import { hex } from '../../core/text/numbers';
import type { Session } from '../session/session';

/** What the conditional branch that runs next will do. Undefined on any other instruction. */
export function branchOutcome({ machine, program }: Session): string | undefined {
  const { cpu } = machine;
  const { form, target, data, bit = 0 } = instructionAt(machine.rom.image, machine.address) ?? {};
  // NOP is a branch to the next instruction.
  if (cpu.sleep !== 'awake' || form?.flow !== 'branch' || target === undefined) return undefined;
  if (data === undefined && target === cpu.pc + form.size) return undefined;
  const at = data === undefined ? undefined : dataAddress(data);
  const problem = at && whyNoByte(machine, at);
  if (problem) return `not known. ${problem}`;
  if (at && registerAt(program.device, at.address)?.access === 'write-only')
    return 'not known. The register is write-only.';
  const tested = at ? (readByte(machine, at) >> bit) & 1 : form.mnemonic.endsWith('z') ? cpu.z : cpu.c;
  if (tested !== Number(['jrz', 'jrc', 'jrs'].includes(form.mnemonic))) return 'not taken';
  const address = physicalAddress(target, cpu.page);
  return `taken, to ${program.source.labelAt(address)?.name ?? hex(target, 3)}`;
}
