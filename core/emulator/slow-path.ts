import { physicalAddress, PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import { REGISTER_ADDRESS } from '../isa/registers';
import { hex } from '../text/numbers';
import { newCells } from './cells';
import type { ControlUnit } from './control';
import type { CpuState, Frame } from './cpu-state';
import type { DataSpace } from './data-space';
import type { Decoded } from './decoded-rom';
import { CellIndex, type DecodedPage, execute } from './execute';
import type { Notify } from './notices';
import type { Profile } from './profile';
import type { Scheduler } from './scheduler';

export interface SlowPathWiring {
  readonly cpu: CpuState;
  readonly data: DataSpace;
  readonly control: ControlUnit;
  readonly scheduler: Scheduler;
  readonly notify: Notify;
  readonly carryFlip: number;
  readonly instructionAt: (pc: number) => Decoded | undefined;
}

/** The size of `ld a,rr` in bytes. */
const LOAD_SIZE = 2;

/** Whether the instruction leaves 0 in A, given that A is a copy of the byte at `twin`. */
function clearsA(instruction: Decoded | undefined, twin: number | undefined): boolean {
  const { form, data, immediate } = instruction ?? {};
  return form?.mnemonic === 'sub' ? data !== undefined && data === twin : form?.mnemonic === 'andi' && immediate === 0;
}

/** The slow path: runs one instruction that the inner loop cannot run by itself, with all checks and notices. */
export class SlowPath {
  private readonly copies = newCells();
  private readonly code: DecodedPage;

  constructor(private readonly wiring: SlowPathWiring) {
    const { carryFlip } = wiring;
    this.code = { words: new Int32Array(PROGRAM_SPACE_SIZE), bytes: new Uint8Array(), frameTag: 0, carryFlip };
  }

  /** Runs one instruction. If that is a return, the result is the frame that it popped. */
  run(instruction: Decoded, profile: Profile | undefined): Frame | undefined {
    const { cpu, control, scheduler } = this.wiring;
    const { flow, mnemonic, size, cycles } = instruction.form;
    if (instruction.blank) this.enterBlank(cycles);
    // An instruction takes effect at its end.
    scheduler.catchUp(cycles);
    if (flow !== 'call' && flow !== 'return' && flow !== 'sleep') return void this.runOnCopies(instruction, profile);

    const address = physicalAddress(cpu.pc, cpu.page);
    const { mode } = cpu;
    const following = (cpu.pc + size) & 0xfff;
    cpu.cycles += cycles;
    cpu.instructions++;
    cpu.pc = following;
    const popped = flow === 'return' ? control.leave(mnemonic === 'reti') : undefined;
    if (flow === 'sleep') control.fallAsleep(mnemonic === 'stop' ? 'stop' : 'wait');
    if (flow === 'call') {
      control.push(cpu.pc, 'call');
      cpu.pc = instruction.target ?? 0;
    }
    profile?.ran(address, cpu.pc !== following, mode === 'normal' ? cpu.depth + 1 : 0, cpu.cycles);
    return popped;
  }

  private enterBlank(cycles: number): void {
    const { cpu, notify } = this.wiring;
    const address = physicalAddress(cpu.pc, cpu.page);
    if (cpu.blankUntil !== cpu.cycles)
      notify('unprogrammed-rom', () => `The program runs into unprogrammed ROM at ${hex(address, 3)}.`);
    cpu.blankUntil = cpu.cycles + cycles;
  }

  /**
   * The operands are read through the data space into copies, the inner loop runs on those, and the results are written
   * back. That way the slow path needs no second implementation of the instructions.
   */
  private runOnCopies(instruction: Decoded, profile: Profile | undefined): void {
    const { copies } = this;
    const { cpu, data } = this.wiring;
    const { form, pointer } = instruction;
    const address = pointer === undefined ? instruction.data : (copies[pointer] = data.read(pointer, false));
    const harmless = this.ignoresOldValue(instruction);
    const readsOperand = address !== undefined && form.access !== 'write';
    if (readsOperand) copies[address] = data.read(address, harmless);
    if (instruction.readsA && !(readsOperand && address === CellIndex.A))
      copies[CellIndex.A] = data.read(CellIndex.A, harmless);

    this.code.words[cpu.pc] = instruction.word;
    execute(cpu, this.code, copies, 1, profile);

    if (address !== undefined && form.access !== 'read') data.write(address, copies[address]);
    if (instruction.writesA) data.write(CellIndex.A, copies[CellIndex.A]);
  }

  /**
   * Whether reading unwritten RAM is harmless here. It is for code that makes a zero, for SET and RES, and for a
   * handler that saves registers.
   */
  private ignoresOldValue(instruction: Decoded): boolean {
    const {
      form: { mnemonic, access, size },
      data,
    } = instruction;
    if (mnemonic === 'set' || mnemonic === 'res' || clearsA(instruction, CellIndex.A)) return true;
    const { cpu, instructionAt } = this.wiring;
    if (mnemonic === 'ld' && access === 'read' && clearsA(instructionAt(cpu.pc + size), data)) return true;
    const before = mnemonic === 'sub' ? instructionAt(cpu.pc - LOAD_SIZE) : undefined;
    if (before?.form.mnemonic === 'ld' && before.form.size === LOAD_SIZE && clearsA(instruction, before.data))
      return true;
    const { mode, inReset } = cpu;
    const inHandler = mode !== 'normal' && !inReset;
    const fromRegister =
      access === 'write' || (data !== undefined && data >= REGISTER_ADDRESS.x && data <= REGISTER_ADDRESS.w);
    return inHandler && mnemonic === 'ld' && fromRegister;
  }
}
