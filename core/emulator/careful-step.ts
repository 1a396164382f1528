import { CLOCKS_PER_CYCLE } from '../isa/form';
import { PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import { REGISTER_ADDRESS } from '../isa/registers';
import { newCells } from './cells';
import type { CpuState } from './cpu-state';
import type { DataSpace } from './data-space';
import type { Decoded } from './decoded-rom';
import { Cell, execute } from './execute';
import type { Scheduler } from './scheduler';

/**
 * Runs an instruction that touches marked cells. Its operands are read through the data space into copies, the inner
 * loop runs it on those, and the results are written back. So what each instruction does is written down once.
 */
export class CarefulStep {
  private readonly copies = newCells();
  private readonly code = new Int32Array(PROGRAM_SPACE_SIZE);

  constructor(
    private readonly cpu: CpuState,
    private readonly data: DataSpace,
    private readonly scheduler: Scheduler,
    private readonly carryFlip: number,
  ) {}

  run(instruction: Decoded): void {
    const { cpu, data, copies } = this;
    const { form, pointer } = instruction;
    // An access takes effect at the end of its instruction.
    this.scheduler.catchUp((cpu.cycles + form.cycles) * CLOCKS_PER_CYCLE);

    const address = pointer === undefined ? instruction.data : (copies[pointer] = data.read(pointer, false));
    const harmless = this.ignoresOldValue(instruction);
    const readsOperand = address !== undefined && form.access !== 'write';
    if (readsOperand) copies[address] = data.read(address, harmless);
    if (instruction.readsA && !(readsOperand && address === Cell.A)) copies[Cell.A] = data.read(Cell.A, harmless);

    this.code[cpu.pc] = instruction.word;
    execute(cpu, this.code, copies, 1, this.carryFlip, 0);

    if (address !== undefined && form.access !== 'read') data.write(address, copies[address]);
    if (instruction.writesA) data.write(Cell.A, copies[Cell.A]);
  }

  /** `clr a`, SET and RES, and a handler saving the registers, are right whatever the byte held. */
  private ignoresOldValue({ form: { mnemonic, access }, data }: Decoded): boolean {
    if (mnemonic === 'set' || mnemonic === 'res' || (mnemonic === 'sub' && data === Cell.A)) return true;
    const inHandler = this.cpu.mode !== 'normal' && !this.cpu.inReset;
    const fromRegister =
      access === 'write' || (data !== undefined && data >= REGISTER_ADDRESS.x && data <= REGISTER_ADDRESS.w);
    return inHandler && mnemonic === 'ld' && fromRegister;
  }
}
