export type Mode = 'normal' | 'interrupt' | 'nmi';

/** `reset`: held by the RESET pin. `start-up`: the delay after a reset or STOP. `off`: it has no power. */
export type Sleep = 'awake' | 'wait' | 'stop' | 'reset' | 'start-up' | 'off';

export interface FlagPair {
  z: number;
  c: number;
}

/** `z` and `c`, each 0 or 1, are those of the current mode. */
export interface CpuState extends FlagPair {
  pc: number;
  /** The ROM page seen at 000h-7FFh. */
  page: number;
  /** The physical address that is seen at data address 40h, or -1 until DRWR is written. */
  window: number;
  mode: Mode;
  /** The flags of the other modes. The current mode's entry is stale. */
  readonly savedFlags: Record<Mode, FlagPair>;
  /** The number of the maskable interrupt being served, or 0. */
  serving: number;
  /** True from reset to the first RETI. */
  inReset: boolean;
  sleep: Sleep;
  /** Packed by `packFrame`, oldest first. */
  readonly stack: Int32Array;
  depth: number;
  cycles: number;
  instructions: number;
  resets: number;
  /**
   * The cycle at which the latest instruction from blank ROM ended. A run through blank ROM then gives only one notice.
   */
  blankUntil: number;
}

/** A stack entry. The chip keeps only the address; the rest lets a debugger name the frame. */
export interface Frame {
  readonly returnAddress: number;
  /** The page that was selected when it was pushed. */
  readonly page: number;
  /** What pushed it: a CALL, the test runner, or the interrupt with that number. */
  readonly cause: 'call' | 'test' | number;
}

const CAUSES: readonly Frame['cause'][] = ['call', 'test', 0, 1, 2, 3, 4];
const FIRST_INTERRUPT = CAUSES.indexOf(0);
export const FRAME_PAGE_SHIFT = 12;

export function packFrame({ returnAddress, page, cause }: Frame): number {
  return (
    returnAddress |
    (page << FRAME_PAGE_SHIFT) |
    ((typeof cause === 'number' ? FIRST_INTERRUPT + cause : CAUSES.indexOf(cause)) << 16)
  );
}

export function unpackFrame(entry: number): Frame {
  return { returnAddress: entry & 0xfff, page: (entry >> FRAME_PAGE_SHIFT) & 0xf, cause: CAUSES[entry >> 16] };
}

const CALL_SIZE = 2;

/** The PC to show for the caller of a frame: its CALL, or after an interrupt the instruction that will run next. */
export function callerPc({ returnAddress, cause }: Frame): number {
  return (returnAddress - (cause === 'call' ? CALL_SIZE : 0)) & 0xfff;
}

export function framesOf({ stack, depth }: CpuState): Frame[] {
  return Array.from(stack.subarray(0, depth), unpackFrame);
}

export function flagsOf(cpu: CpuState, mode: Mode): FlagPair {
  return mode === cpu.mode ? cpu : savedPair(cpu, mode);
}

/** Uses conditions and not `savedFlags[mode]`, because that look-up would be the slowest step of an interrupt. */
function savedPair({ savedFlags }: CpuState, mode: Mode): FlagPair {
  return mode === 'normal' ? savedFlags.normal : mode === 'interrupt' ? savedFlags.interrupt : savedFlags.nmi;
}

/** Swaps the flag pairs, and clears nothing. */
export function switchMode(cpu: CpuState, mode: Mode): void {
  const left = savedPair(cpu, cpu.mode);
  const entered = savedPair(cpu, mode);
  left.z = cpu.z;
  left.c = cpu.c;
  cpu.z = entered.z;
  cpu.c = entered.c;
  cpu.mode = mode;
}

export function powerOnCpu(stackLevels: number): CpuState {
  const clear = (): FlagPair => ({ z: 0, c: 0 });
  return {
    z: 0,
    c: 0,
    pc: 0,
    page: 0,
    window: -1,
    mode: 'normal',
    savedFlags: { normal: clear(), interrupt: clear(), nmi: clear() },
    serving: 0,
    inReset: true,
    sleep: 'awake',
    stack: new Int32Array(stackLevels),
    depth: 0,
    cycles: 0,
    instructions: 0,
    resets: 0,
    blankUntil: -1,
  };
}
