import { Machine, type MachineOptions, type ExternalCircuit, type CircuitWiring } from '../emulator/machine';
import type { Program } from '../program/program';
import type { Circuit, PartPlan } from './circuit';
import { Nets } from './nets';
import type { Part, PartReport, PartContext } from './part';
import type { ObservedBoard, TimedClaim } from './timed';
import { TimedChecks } from './timed-checks';

export interface BoardOptions extends MachineOptions {
  /** The expectations of the stimulus file that `inputs` come from. */
  readonly expectations?: readonly { readonly timed?: TimedClaim }[];
}

export const laneName = (id: string, lane: string): string => `${id} ${lane}`;

function contextFor(
  { id, outputs }: PartPlan,
  nets: Nets,
  wiring: CircuitWiring,
  textChanged: () => void,
): PartContext {
  const { timebase, scheduler, pins, notify, place, decoded } = wiring;
  return {
    nets,
    outputs,
    hertz: timebase.hertz,
    place,
    now: () => timebase.time,
    driver: (wire, drive) => nets.addDriver(id, wire, drive),
    supplyVolts: ({ net }, source) => void (pins.analogSources[net] = source),
    releasePin: ({ net }) => pins.drive(net, null),
    textChanged,
    spoilt(addresses, address) {
      const message = `The power was cut while "${id}" was being written, so what it holds at ${addresses} is spoilt.`;
      notify('eeprom-spoilt', () => message, undefined, address);
    },
    misuse: (kind, describe, address) =>
      notify('peripheral-misuse', () => `"${id}" ${describe()}`, `${id} ${kind}`, address),
    decoded: (lane, from, text) => decoded({ lane: laneName(id, lane), from, to: timebase.time, text }),
    alarm(dueAt, ring) {
      // Set the alarm for the next clock at the earliest, since the events of the present clock have already run.
      const publish = (): void =>
        scheduler.set(alarm, Math.max(timebase.clockAtTime(dueAt()), timebase.state.clock + 1));
      const advance = (): void => {
        // Taking a snapshot also calls this, so the alarm may not be due.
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
export class Board implements ObservedBoard {
  readonly machine: Machine;
  readonly parts = new Map<string, Part>();
  readonly timedChecks = new TimedChecks(() => this.machine);

  constructor(
    program: Program,
    readonly circuit: Circuit,
    options: BoardOptions = {},
  ) {
    this.machine = new Machine(program, { ...options, buildCircuit: (wiring) => this.build(wiring, options) });
  }

  /** Each part's report, by the part's id. */
  reports(): Record<string, PartReport> {
    return Object.fromEntries([...this.parts].map(([id, part]) => [id, part.report?.() ?? {}]));
  }

  reportOf(part: string): PartReport | undefined {
    return this.parts.get(part)?.report?.();
  }

  private build(wiring: CircuitWiring, { expectations = [] }: BoardOptions): ExternalCircuit {
    const { circuit, parts, timedChecks } = this;
    const { timebase } = wiring;
    const nets = new Nets(wiring, circuit.flatMap(({ outputs }) => outputs).length);
    for (const plan of circuit) {
      const context = contextFor(plan, nets, wiring, () => timedChecks.textChanged(plan.id));
      parts.set(plan.id, plan.type.build(plan.settings, context));
    }
    const context = { subject: this, nets, hertz: timebase.hertz, now: () => timebase.time };
    expectations.forEach(({ timed }, index) => timed && timedChecks.add(index, timed, context));
    nets.powerOn();
    return {
      state: [nets, timedChecks, ...parts.values()].map(({ state }) => state),
      drives: (pin) => nets.hasDriver(pin),
      apply(input) {
        if ('edge' in input) return timedChecks.apply(input);
        parts.get(input.part)?.act?.(input.action, input.over ?? 0);
        nets.settle();
      },
      setPower: (isOn) => nets.setPower(isOn, () => parts.forEach((part) => part.setPower?.(isOn))),
      restored: () => timedChecks.restored(),
    };
  }
}
