import { Machine, type MachineOptions, type Outside, type OutsideWiring } from '../emulator/machine';
import type { Program } from '../program/program';
import type { Circuit, PartPlan } from './circuit';
import { Nets } from './nets';
import type { Part, PartReport, Socket } from './part';

export const laneName = (id: string, lane: string): string => `${id} ${lane}`;

function socketFor({ id, outputs }: PartPlan, nets: Nets, wiring: OutsideWiring): Socket {
  const { timebase, scheduler, pins, notify, place, decoded } = wiring;
  return {
    nets,
    outputs,
    hertz: timebase.hertz,
    place,
    now: () => timebase.time,
    driver: (wire, drive) => nets.addDriver(id, wire, drive),
    setVolts({ net }, volts) {
      pins.state.wiperVolts[net] = volts;
      pins.drive(net, null);
    },
    misuse: (kind, describe, address) =>
      notify('peripheral-misuse', () => `"${id}" ${describe()}`, `${id} ${kind}`, address),
    decoded: (lane, from, text) => decoded({ lane: laneName(id, lane), from, to: timebase.time, text }),
    alarm(dueAt, ring) {
      // Never for this very clock, whose events have been run.
      const publish = (): void =>
        scheduler.set(alarm, Math.max(timebase.clockAtTime(dueAt()), timebase.state.clock + 1));
      const advance = (): void => {
        // A snapshot calls this too, at any time.
        if (alarm.clock > timebase.state.clock) return;
        while (timebase.clockAtTime(dueAt()) <= timebase.state.clock) {
          ring();
          nets.settle();
        }
        publish();
      };
      const alarm = scheduler.addAlarm({ advance, publish });
      return publish;
    },
  };
}

/** A chip with the parts of a circuit around it, at power-on. */
export class Board {
  readonly machine: Machine;
  readonly parts = new Map<string, Part>();

  constructor(
    program: Program,
    readonly circuit: Circuit,
    options: MachineOptions = {},
  ) {
    this.machine = new Machine(program, { ...options, outside: (wiring) => this.build(wiring) });
  }

  /** By id. */
  reports(): Record<string, PartReport> {
    return Object.fromEntries([...this.parts].map(([id, part]) => [id, part.report?.() ?? {}]));
  }

  private build(wiring: OutsideWiring): Outside {
    const { circuit, parts } = this;
    const nets = new Nets(wiring, circuit.flatMap(({ outputs }) => outputs).length);
    for (const plan of circuit) parts.set(plan.id, plan.type.build(plan.settings, socketFor(plan, nets, wiring)));
    nets.powerOn();
    return {
      state: [nets, ...parts.values()].map(({ state }) => state),
      drives: (pin) => nets.hasDriver(pin),
      apply({ part, action }) {
        parts.get(part)?.act?.(action);
        nets.settle();
      },
    };
  }
}
