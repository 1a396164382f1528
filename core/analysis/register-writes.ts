import type { Statement } from '../assembler/assembly';
import type { Device } from '../devices/device';
import { FIRST_REGISTER } from '../isa/memory-map';
import { NOTHING_KNOWN, storedValue, UNKNOWN } from './flow/facts';
import type { FlowNode } from './flow/graph';
import { instructionOf } from './flow/source-code';

/** Which bits of the peripheral registers the program sets, anywhere and in any order. */
export class RegisterWrites {
  private readonly certain = new Map<number, { bits: number; statement: Statement }[]>();
  private readonly possible = new Uint8Array(0x100);
  private readonly mayClear = new Uint8Array(0x100);

  /** With `usesTable`, any register may be written through a pointer. */
  constructor(
    statements: readonly Statement[],
    nodesAt: (address: number) => readonly FlowNode[],
    private readonly usesTable: boolean,
  ) {
    for (const statement of statements) {
      const access = statement.form?.access;
      if (access !== 'write' && access !== 'modify') continue;
      const instruction = instructionOf(statement);
      const { form, data, bit } = instruction;
      if (data === undefined || data < FIRST_REGISTER) continue;
      if (bit !== undefined && form.mnemonic === 'res') {
        this.mayClear[data] |= 1 << bit;
        continue;
      }
      const nodes = nodesAt(statement.address);
      for (const facts of nodes.length > 0 ? nodes.map((node) => node.facts) : [NOTHING_KNOWN]) {
        const bits = bit === undefined ? storedValue(instruction, facts) : 1 << bit;
        this.possible[data] |= bits;
        if (bit === undefined) this.mayClear[data] |= bits === UNKNOWN ? 0xff : ~bits;
        if (bits !== UNKNOWN && nodes.length > 0) this.certainAt(data).push({ bits, statement });
      }
    }
  }

  /** The bits that some write may set. */
  maySet(address: number): number {
    return this.usesTable ? 0xff : this.possible[address];
  }

  /** The same, without what a pointer may reach. */
  maySetDirectly(address: number): number {
    return this.possible[address];
  }

  /** The bits that some reachable write certainly sets, and that none clears. */
  keptSet(address: number): number {
    return (this.certain.get(address)?.reduce((all, { bits }) => all | bits, 0) ?? 0) & ~this.mayClear[address];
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

/** The bits that switch each source on. `otherPins` gives the pins that DDR or DR puts into another mode. */
function switchesOf(
  { ports, timers, adc, arTimer }: Device,
  otherPins: (port: Device['ports'][number]) => number,
): Switch[] {
  return [
    ...ports.map((port) => ({
      name: `port ${port.name}`,
      interrupt: port.interrupt,
      register: port.or,
      mask: port.pins & ~otherPins(port),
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
  return switchesOf(device, ({ ddr, dr }) => writes.keptSet(ddr) | writes.keptSet(dr))
    .filter(({ register, mask }) => writes.maySet(register) & mask)
    .map(({ interrupt }) => interrupt);
}
