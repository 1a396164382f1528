import type { Port } from './device';

export interface PortPin {
  /** `PA0` */
  readonly name: string;
  readonly bit: number;
  readonly analog: boolean;
}

/** The pins of a port that exist, lowest first. */
export function pinsOf(port: Port): PortPin[] {
  return [0, 1, 2, 3, 4, 5, 6, 7]
    .filter((bit) => port.pins & (1 << bit))
    .map((bit) => ({ name: `P${port.name}${bit}`, bit, analog: (port.analog & (1 << bit)) !== 0 }));
}
