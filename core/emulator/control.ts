import { type Program } from '../program/program';
import { visiblePage } from '../image/fetch';
import { CLOCKS_PER_CYCLE } from '../isa/form';
import { INTERRUPT_VECTORS, programAddress } from '../isa/memory-map';
import type { Chip } from './chip';
import { type CpuState, type Frame, packFrame, type Sleep, switchMode, unpackFrame } from './cpu-state';
import type { Notify } from './notices';
import { NMI_REQUEST } from './peripherals/interrupts';
import type { Pins } from './pins';
import type { Requests } from './requests';
import type { Alarm, Scheduler } from './scheduler';
import { ASLEEP_BIT, RESET_PIN } from '../devices/signals';
import { INTERRUPT_ENTRY_CYCLES } from '../devices/peripherals/interrupts';
import type { Timebase } from './timebase';

/**
 * The oscillator's start-up delay after a reset or STOP. It is rounded up, since the emulator starts instructions on
 * whole cycles only.
 */
const START_UP_CYCLES = Math.ceil(2048 / CLOCKS_PER_CYCLE);

export interface ControlWiring {
  readonly program: Program;
  readonly cpu: CpuState;
  readonly chip: Chip;
  readonly pins: Pins;
  readonly scheduler: Scheduler;
  readonly requests: Requests;
  readonly timebase: Timebase;
  readonly notify: Notify;
  readonly interrupted: (number: number) => void;
  /** Gets the signals of the activity group as a mask, whenever they may have changed. */
  readonly activity: (mask: number) => void;
  /** Called at a reset, and at the RETI that ends it. */
  readonly resetChanged: () => void;
  /**
   * Called with false just before the chip releases its pins at a power cut, and with true just after it drives them
   * again.
   */
  readonly powerChanged: (isOn: boolean) => void;
}

/** The CPU's control logic: the stack, interrupts, sleep and reset. */
export class ControlUnit {
  /**
   * `resetPulled` and `powerCut` remember a pulse that is shorter than an instruction. Start-up ends at the clock
   * `startsAt`.
   */
  readonly state = { resetPulled: false, powerCut: false, isSupplied: true, startsAt: Infinity };
  /**
   * For each interrupt, the time of the request that was last served. Only checks use it, so it is not in snapshots.
   */
  readonly requestedAt = new Float64Array(INTERRUPT_VECTORS.length);
  private readonly alarm: Alarm;

  constructor(private readonly wiring: ControlWiring) {
    const { pins, scheduler } = wiring;
    this.alarm = scheduler.addAlarm(this);
    pins.listen(RESET_PIN, () => {
      this.state.resetPulled ||= !pins.isHigh(RESET_PIN);
      scheduler.endBurst();
    });
  }

  /** Whether a reset, a power change, a wake-up or an interrupt must be handled before the next instruction. */
  get needsAttention(): boolean {
    const { cpu, chip, pins, requests } = this.wiring;
    if (this.state.powerCut) return true;
    if (cpu.sleep === 'off') return this.state.isSupplied;
    if (cpu.sleep === 'reset') return pins.isHigh(RESET_PIN);
    if (this.state.resetPulled || chip.watchdog.state.fired) return true;
    if (cpu.sleep === 'awake') return this.acceptedRequests() !== 0;
    if (cpu.sleep === 'start-up') return this.state.startsAt === Infinity;
    // In STOP the clock stands still, so any request comes from a source that needs no clock, and may wake the CPU.
    return requests.mask !== 0 && chip.interrupts.enabled;
  }

  /** Handles the event that `needsAttention` found. */
  attend(): void {
    const { cpu, chip } = this.wiring;
    if (this.state.powerCut) return this.powerDown();
    if (cpu.sleep === 'off') return this.powerUp();
    if (cpu.sleep === 'reset') return this.reset();
    if (this.state.resetPulled || chip.watchdog.state.fired) return this.takeReset();
    if (cpu.sleep === 'stop') return this.setSleep('start-up');
    if (cpu.sleep !== 'awake') this.wake();
    const requests = this.acceptedRequests();
    if (requests !== 0) this.enterInterrupt(31 - Math.clz32(requests & -requests));
  }

  advance(): void {
    if (this.wiring.timebase.state.clock >= this.state.startsAt) this.state.startsAt = Infinity;
    this.publish();
  }

  publish(): void {
    this.wiring.scheduler.set(this.alarm, this.state.startsAt);
  }

  /** Time 0 is defined as the first fetch, so the start-up delay is skipped. */
  powerOn(): void {
    this.reset();
    if (this.state.powerCut) this.powerDown();
    else if (this.wiring.cpu.sleep === 'start-up') this.wake();
  }

  /** Switches the power on or off. Like RESET, that takes effect once the current instruction is complete. */
  supply(isOn: boolean): void {
    this.state.powerCut ||= !isOn && this.wiring.cpu.sleep !== 'off';
    this.state.isSupplied = isOn;
    this.wiring.scheduler.endBurst();
  }

  /** Sets the PC to a physical address, and selects the page that it lies in. */
  jumpTo(address: number): void {
    const { cpu, chip } = this.wiring;
    cpu.pc = programAddress(address);
    if (visiblePage(address, cpu.page) !== cpu.page) chip.romAccess.selectPage(visiblePage(address));
  }

  /** Pushes a return address. If the stack is full, that address is lost, as on the chip. */
  push(returnAddress: number, cause: Frame['cause']): void {
    const { cpu } = this.wiring;
    if (cpu.depth < cpu.stack.length) cpu.stack[cpu.depth++] = packFrame({ returnAddress, page: cpu.page, cause });
    else this.reportOverflow(cause === 'call' ? 'this call' : `interrupt #${cause}`);
  }

  /** RET and RETI. On an empty stack they go on to the next instruction, where the PC already is. */
  leave(endsHandler: boolean): Frame | undefined {
    const { cpu, notify, requests, scheduler } = this.wiring;
    const frame = cpu.depth > 0 ? unpackFrame(cpu.stack[--cpu.depth]) : undefined;
    if (frame) cpu.pc = frame.returnAddress;
    else if (!(endsHandler && cpu.inReset))
      notify(
        'stack-underflow',
        () => 'There is no address to return to, so the program goes on with the next instruction.',
      );
    if (endsHandler) {
      if (cpu.mode === 'interrupt') cpu.serving = 0;
      if (cpu.inReset) this.wiring.resetChanged();
      cpu.inReset = false;
      switchMode(cpu, cpu.serving > 0 ? 'interrupt' : 'normal');
      if (requests.mask !== 0) scheduler.endBurst();
      this.showActivity();
    }
    return frame;
  }

  fallAsleep(kind: 'wait' | 'stop'): void {
    this.setSleep(this.wiring.chip.watchdog.state.active ? 'wait' : kind);
  }

  /** Wakes the CPU at once, with no start-up delay. */
  wake(): void {
    this.setSleep('awake');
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

  reset(): void {
    const { cpu, chip, program, pins } = this.wiring;
    for (const peripheral of chip.all) peripheral.reset();
    switchMode(cpu, program.device.core.hasNmi ? 'nmi' : 'interrupt');
    Object.assign(cpu, { depth: 0, serving: 0, inReset: true });
    this.state.resetPulled = false;
    this.jumpTo(program.entry);
    this.setSleep(pins.isHigh(RESET_PIN) ? 'start-up' : 'reset');
    this.wiring.resetChanged();
  }

  private powerDown(): void {
    const { cpu, chip, pins, powerChanged } = this.wiring;
    this.state.powerCut = false;
    chip.eeprom?.losePower();
    powerChanged(false);
    pins.setPower(false);
    this.reset();
    for (const flags of [cpu, ...Object.values(cpu.savedFlags)]) flags.z = flags.c = 0;
    this.setSleep('off');
  }

  private powerUp(): void {
    const { cpu, pins, powerChanged } = this.wiring;
    pins.setPower(true);
    powerChanged(true);
    cpu.resets++;
    this.reset();
  }

  private setSleep(sleep: Sleep): void {
    const { cpu, scheduler, timebase } = this.wiring;
    cpu.sleep = sleep;
    scheduler.endBurst();
    // Nothing counts in STOP, in reset, or while the oscillator starts.
    const stopped = sleep !== 'awake' && sleep !== 'wait';
    if (stopped || timebase.state.stopped) {
      timebase.state.stopped = stopped;
      this.state.startsAt = sleep === 'start-up' ? (cpu.cycles + START_UP_CYCLES) * CLOCKS_PER_CYCLE : Infinity;
      scheduler.retime();
    }
    this.showActivity();
  }

  private takeReset(): void {
    const { cpu, chip, notify } = this.wiring;
    const cause = chip.watchdog.describeReset();
    if (chip.watchdog.state.fired) notify('watchdog-reset', () => cause);
    cpu.resets++;
    this.reset();
  }

  private reportOverflow(culprit: string): void {
    const { cpu, notify } = this.wiring;
    notify(
      'stack-overflow',
      () => `All ${cpu.stack.length} stack levels are in use, so the return address of ${culprit} is lost.`,
    );
  }

  private acceptedRequests(): number {
    const { cpu, chip, requests } = this.wiring;
    if (requests.mask === 0 || cpu.mode === 'nmi') return 0;
    return cpu.mode === 'normal' && chip.interrupts.enabled ? requests.mask : requests.mask & NMI_REQUEST;
  }

  private enterInterrupt(number: number): void {
    const { cpu, chip, scheduler, requests, interrupted } = this.wiring;
    this.requestedAt[number] = requests.serve(number);
    this.push(cpu.pc, number);
    switchMode(cpu, number === 0 ? 'nmi' : 'interrupt');
    if (number > 0) cpu.serving = number;
    chip.interrupts.acknowledge(number);
    cpu.pc = INTERRUPT_VECTORS[number];
    this.showActivity();
    cpu.cycles += INTERRUPT_ENTRY_CYCLES;
    scheduler.catchUp();
    interrupted(number);
  }

  private showActivity(): void {
    this.wiring.activity(this.activityMask());
  }
}
