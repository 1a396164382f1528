import type { Statement } from '../assembler/assembly';
import type { Device } from '../devices/device';
import type { Instruction } from '../isa/decode';
import { REGISTER_ADDRESS } from '../isa/registers';
import { NOTHING_KNOWN, storedValue, UNKNOWN } from './flow/facts';
import type { FlowNode } from './flow/graph';
import { instructionOf } from './flow/source-code';

const [FIRST_REGISTER, LAST_REGISTER] = [0xc0, 0xdf];

const readsThroughPointer = ({ instruction: { form } }: FlowNode): boolean =>
  form.mnemonic === 'ld' && form.mode === 'indirect' && form.access === 'read';

/** For a write to X or Y: whether it is given a register's address, or one from a table. */
function mayPointAtRegister(instruction: Instruction, nodes: readonly FlowNode[]): boolean {
  const values = [NOTHING_KNOWN, ...nodes.map(({ facts }) => facts)].map((facts) => storedValue(instruction, facts));
  return (
    values.some((value) => value >= FIRST_REGISTER && value <= LAST_REGISTER) ||
    (instruction.form.mnemonic === 'ld' && nodes.some(({ previous }) => previous.some(readsThroughPointer)))
  );
}

/** Which bits of the peripheral registers the program sets, anywhere and in any order. */
export class RegisterWrites {
  private readonly certain = new Map<number, { bits: number; statement: Statement }[]>();
  private readonly possible = new Uint8Array(0x100);
  /** Registers may be set up from a table. */
  private readonly usesTable: boolean;

  constructor(statements: readonly Statement[], nodesAt: (address: number) => readonly FlowNode[]) {
    let [pointsAtRegisters, storesIndirectly] = [false, false];
    for (const statement of statements) {
      const access = statement.form?.access;
      if (access !== 'write' && access !== 'modify') continue;
      const instruction = instructionOf(statement);
      const { form, data, bit } = instruction;
      storesIndirectly ||= form.mode === 'indirect';
      if (data === REGISTER_ADDRESS.x || data === REGISTER_ADDRESS.y)
        pointsAtRegisters ||= mayPointAtRegister(instruction, nodesAt(statement.address));
      if (data === undefined || data < FIRST_REGISTER || form.mnemonic === 'res') continue;
      const nodes = nodesAt(statement.address);
      for (const facts of nodes.length > 0 ? nodes.map((node) => node.facts) : [NOTHING_KNOWN]) {
        const bits = bit === undefined ? storedValue(instruction, facts) : 1 << bit;
        this.possible[data] |= bits;
        if (bits !== UNKNOWN && nodes.length > 0) this.certainAt(data).push({ bits, statement });
      }
    }
    this.usesTable = pointsAtRegisters && storesIndirectly;
  }

  /** The bits that some write may set. */
  maySet(address: number): number {
    return this.usesTable ? 0xff : this.possible[address];
  }

  /** The same, without what a pointer may reach. */
  maySetDirectly(address: number): number {
    return this.possible[address];
  }

  /** The bits that some reachable write certainly sets. */
  surelySet(address: number): number {
    return this.certain.get(address)?.reduce((all, { bits }) => all | bits, 0) ?? 0;
  }

  /** A reachable write that certainly sets one of these bits. */
  setter(address: number, mask: number): Statement | undefined {
    return this.certain.get(address)?.find(({ bits }) => bits & mask)?.statement;
  }

  private certainAt(address: number): { bits: number; statement: Statement }[] {
    const writes = this.certain.get(address) ?? [];
    this.certain.set(address, writes);
    return writes;
  }
}

export interface EnabledSource {
  readonly name: string;
  readonly interrupt: number;
  /** The line that enables it. */
  readonly statement: Statement;
}

const [GEN, ETI, EAI, AR_ENABLES] = [0x10, 0x40, 0x80, 0x1c];

export function interruptsEnabledAt(device: Device, writes: RegisterWrites): Statement | undefined {
  return writes.setter(device.ior, GEN);
}

interface Switch {
  readonly name: string;
  readonly interrupt: number;
  readonly register: number;
  readonly mask: number;
}

/** The bits that switch each source on. `setIn` says which bits of a port's DDR and DR make a pin something else. */
function switchesOf(
  { ports, timers, adc, arTimer }: Device,
  setIn: (port: Device['ports'][number]) => number,
): Switch[] {
  return [
    ...ports.map((port) => ({
      name: `port ${port.name}`,
      interrupt: port.interrupt,
      register: port.or,
      mask: port.pins & ~setIn(port),
    })),
    ...timers.map(({ interrupt, tscr }) => ({ name: 'timer', interrupt, register: tscr, mask: ETI })),
    ...(adc ? [{ name: 'ADC', interrupt: adc.interrupt, register: adc.adcr, mask: EAI }] : []),
    ...(arTimer ? [{ name: 'AR timer', interrupt: arTimer.interrupt, register: arTimer.armc, mask: AR_ENABLES }] : []),
  ];
}

/** The interrupt sources that the program certainly switches on. */
export function enabledSources(device: Device, writes: RegisterWrites): EnabledSource[] {
  if (!interruptsEnabledAt(device, writes)) return [];
  return switchesOf(device, ({ ddr, dr }) => writes.maySet(ddr) | writes.maySet(dr)).flatMap(
    ({ name, interrupt, register, mask }) => {
      const statement = writes.setter(register, mask);
      return statement ? [{ name, interrupt, statement }] : [];
    },
  );
}

/** The interrupts that the program may switch on, as when it writes a register from a copy in RAM. */
export function possibleInterrupts(device: Device, writes: RegisterWrites): number[] {
  if (!(writes.maySetDirectly(device.ior) & GEN)) return [];
  return switchesOf(device, ({ ddr, dr }) => writes.surelySet(ddr) | writes.surelySet(dr))
    .filter(({ register, mask }) => writes.maySet(register) & mask)
    .map(({ interrupt }) => interrupt);
}
