import type { Statement } from '../assembler/assembly';
import type { Device } from '../devices/device';
import { REGISTER_ADDRESS } from '../isa/registers';
import { NOTHING_KNOWN, storedValue, UNKNOWN } from './flow/facts';
import type { FlowNode } from './flow/graph';
import { instructionOf } from './flow/source-code';

const FIRST_REGISTER = 0xc0;

/** Which bits of the peripheral registers the program sets, anywhere and in any order. */
export class RegisterWrites {
  private readonly certain = new Map<number, { bits: number; statement: Statement }[]>();
  private readonly possible = new Uint8Array(0x100);

  constructor(statements: readonly Statement[], nodesAt: (address: number) => readonly FlowNode[]) {
    let [pointsAtRegisters, storesIndirectly] = [false, false];
    for (const statement of statements) {
      const access = statement.form?.access;
      if (access !== 'write' && access !== 'modify') continue;
      const instruction = instructionOf(statement);
      const { form, data, bit, immediate = 0 } = instruction;
      storesIndirectly ||= form.mode === 'indirect';
      pointsAtRegisters ||=
        (data === REGISTER_ADDRESS.x || data === REGISTER_ADDRESS.y) && immediate >= FIRST_REGISTER && immediate < 0xe0;
      if (data === undefined || data < FIRST_REGISTER || form.mnemonic === 'res') continue;
      const nodes = nodesAt(statement.address);
      for (const facts of nodes.length > 0 ? nodes.map((node) => node.facts) : [NOTHING_KNOWN]) {
        const bits = bit === undefined ? storedValue(instruction, facts) : 1 << bit;
        this.possible[data] |= bits;
        if (bits !== UNKNOWN && nodes.length > 0) this.certainAt(data).push({ bits, statement });
      }
    }
    // Registers may be set up from a table.
    if (pointsAtRegisters && storesIndirectly) this.possible.fill(0xff);
  }

  /** The bits that some write may set. */
  maySet(address: number): number {
    return this.possible[address];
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

/** The interrupt sources that the program certainly switches on. */
export function enabledSources(device: Device, writes: RegisterWrites): EnabledSource[] {
  if (!interruptsEnabledAt(device, writes)) return [];
  const { adc, arTimer } = device;
  const candidates = [
    ...device.ports.map(({ name, interrupt, or, ddr, dr, pins }) => ({
      name: `port ${name}`,
      interrupt,
      statement: writes.setter(or, pins & ~writes.maySet(ddr) & ~writes.maySet(dr)),
    })),
    ...device.timers.map(({ interrupt, tscr }) => ({ name: 'timer', interrupt, statement: writes.setter(tscr, ETI) })),
    adc && { name: 'ADC', interrupt: adc.interrupt, statement: writes.setter(adc.adcr, EAI) },
    arTimer && { name: 'AR timer', interrupt: arTimer.interrupt, statement: writes.setter(arTimer.armc, AR_ENABLES) },
  ];
  return candidates.filter((source): source is EnabledSource => source?.statement !== undefined);
}
