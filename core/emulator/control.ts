import { type Program } from '../program/program';
import { visiblePage } from '../image/fetch';
import { CLOCKS_PER_CYCLE } from '../isa/form';
import { INTERRUPT_VECTORS, programAddress } from '../isa/memory-map';
import type { Chip } from './chip';
import { type CpuState, type Frame, packFrame, switchMode, unpackFrame } from './cpu-state';
import type { Notify } from './notices';
import { NMI_REQUEST } from './peripherals/interrupts';
import type { Pins } from './pins';
import type { Scheduler } from './scheduler';
import { ASLEEP_BIT, RESET_PIN } from '../devices/signals';
import type { Timebase } from './timebase';

export const INTERRUPT_ENTRY_CYCLES = 2;

export interface ControlWiring {
  readonly program: Program;
  readonly cpu: CpuState;
  readonly chip: Chip;
  readonly pins: Pins;
  readonly scheduler: Scheduler;
  readonly timebase: Timebase;
  readonly notify: Notify;
  readonly interrupted: (number: number) => void;
  /** Gets the signals of the activity group as a mask, whenever they may have changed. */
  readonly activity: (mask: number) => void;
}

/** The CPU's control logic: the stack, interrupts, sleep and reset. */
export class Control {
  /** `resetPulled` remembers a pulse on RESET that is shorter than an instruction. */
  readonly state = { resetPulled: false };

  constructor(private readonly wiring: ControlWiring) {}

  /** Whether the next boundary between instructions has something to do. */
  get needsAttention(): boolean {
    const { cpu, chip, pins } = this.wiring;
    if (cpu.sleep === 'reset') return pins.isHigh(RESET_PIN);
    if (this.state.resetPulled || chip.watchdog.state.fired) return true;
    return cpu.sleep === 'awake' ? this.acceptedRequests() !== 0 : this.wakes();
  }

  /** Brings the chip to the point where an instruction is about to run, or it sleeps on. */
  settle(): void {
    const { cpu, scheduler } = this.wiring;
    scheduler.catchUp(cpu.cycles * CLOCKS_PER_CYCLE);
    if (this.needsAttention) this.attend();
    scheduler.applyInputs();
  }

  reset(): void {
    const { cpu, chip, program, scheduler, timebase, pins } = this.wiring;
    scheduler.sync();
    timebase.state.stopped = false;
    for (const peripheral of chip.all) peripheral.reset();
    switchMode(cpu, program.device.core.hasNmi ? 'nmi' : 'interrupt');
    Object.assign(cpu, { depth: 0, serving: 0, inReset: true, sleep: pins.isHigh(RESET_PIN) ? 'awake' : 'reset' });
    // Nothing counts down while the chip is held in reset.
    timebase.state.stopped = cpu.sleep === 'reset';
    this.state.resetPulled = false;
    this.jumpTo(program.entry);
    this.changed();
  }

  /** Selects the page as well. */
  jumpTo(address: number): void {
    const { cpu, chip } = this.wiring;
    cpu.pc = programAddress(address);
    if (visiblePage(address, cpu.page) !== cpu.page) chip.romAccess.selectPage(visiblePage(address));
  }

  /** With a full stack the newest address is lost. */
  push(returnAddress: number, cause: Frame['cause']): void {
    const { cpu, notify } = this.wiring;
    if (cpu.depth < cpu.stack.length) cpu.stack[cpu.depth++] = packFrame({ returnAddress, page: cpu.page, cause });
    else {
      const culprit = cause === 'call' ? 'this call' : `interrupt #${cause}`;
      notify(
        'stack-overflow',
        () => `All ${cpu.stack.length} stack levels are in use, so the return address of ${culprit} is lost.`,
      );
    }
  }

  /** RET and RETI. On an empty stack they go on to the next instruction, where the PC already is. */
  leave(endsHandler: boolean): Frame | undefined {
    const { cpu, notify } = this.wiring;
    const frame = cpu.depth > 0 ? unpackFrame(cpu.stack[--cpu.depth]) : undefined;
    if (frame) cpu.pc = frame.returnAddress;
    else if (!(endsHandler && cpu.inReset))
      notify(
        'stack-underflow',
        () => 'There is no address to return to, so the program goes on with the next instruction.',
      );
    if (endsHandler) {
      if (cpu.mode === 'interrupt') cpu.serving = 0;
      cpu.inReset = false;
      switchMode(cpu, cpu.serving > 0 ? 'interrupt' : 'normal');
      this.showActivity();
    }
    return frame;
  }

  fallAsleep(kind: 'wait' | 'stop'): void {
    const { cpu, chip, timebase, scheduler } = this.wiring;
    cpu.sleep = chip.watchdog.state.active ? 'wait' : kind;
    if (cpu.sleep === 'wait') return this.showActivity();
    scheduler.sync();
    timebase.state.stopped = true;
    this.changed();
  }

  wake(): void {
    this.wiring.cpu.sleep = 'awake';
    this.wiring.timebase.state.stopped = false;
    this.changed();
  }

  /** The signals of the activity group. */
  activityMask(): number {
    const { serving, mode, inReset, sleep } = this.wiring.cpu;
    return (
      (serving > 0 ? 1 << serving : 0) |
      (mode === 'nmi' && !inReset ? NMI_REQUEST : 0) |
      (sleep === 'wait' || sleep === 'stop' ? 1 << ASLEEP_BIT : 0)
    );
  }

  private attend(): void {
    const { cpu, chip, notify } = this.wiring;
    if (cpu.sleep === 'reset') return this.reset();
    if (this.state.resetPulled || chip.watchdog.state.fired) {
      const cause = chip.watchdog.describeReset();
      if (chip.watchdog.state.fired) notify('watchdog-reset', () => cause);
      cpu.resets++;
      return this.reset();
    }
    if (cpu.sleep !== 'awake') this.wake();
    const requests = this.acceptedRequests();
    if (requests !== 0) this.enterInterrupt(31 - Math.clz32(requests & -requests));
  }

  private acceptedRequests(): number {
    const { cpu, chip, scheduler } = this.wiring;
    if (scheduler.requests === 0 || cpu.mode === 'nmi') return 0;
    return cpu.mode === 'normal' && chip.interrupts.enabled ? scheduler.requests : scheduler.requests & NMI_REQUEST;
  }

  private wakes(): boolean {
    const { cpu, chip, scheduler } = this.wiring;
    return chip.interrupts.enabled && (cpu.sleep === 'wait' ? scheduler.requests : chip.interrupts.requests()) !== 0;
  }

  private enterInterrupt(number: number): void {
    const { cpu, chip, scheduler, interrupted } = this.wiring;
    this.push(cpu.pc, number);
    switchMode(cpu, number === 0 ? 'nmi' : 'interrupt');
    if (number > 0) cpu.serving = number;
    chip.interrupts.acknowledge(number);
    cpu.pc = INTERRUPT_VECTORS[number];
    this.changed();
    cpu.cycles += INTERRUPT_ENTRY_CYCLES;
    scheduler.catchUp(cpu.cycles * CLOCKS_PER_CYCLE);
    interrupted(number);
  }

  private changed(): void {
    this.wiring.scheduler.refresh();
    this.showActivity();
  }

  private showActivity(): void {
    this.wiring.activity(this.activityMask());
  }
}
