import type { Input, WindowEdge } from '../emulator/inputs';
import type { Machine, Snapshot } from '../emulator/machine';
import { type Failure, Rig } from './rig';
import type { Setting } from './setting';
import { type Action, inputsOf, type Step } from './steps';
import { MARGIN } from './world';

/** A snapshot that can go to another thread. All threads have the ROM. */
export type SavedMachine = Omit<Snapshot, 'image'>;

/** Plays steps on one board, from any moment that it or another player has saved. */
export class Player {
  readonly rig: Rig;
  readonly machine: Machine;
  /** Hears of each failure, and returns whether that ends the step. */
  failed: (failure: Failure) => boolean = () => false;
  private readonly windows: readonly WindowEdge[];
  private readonly powerOns = new Map<string, SavedMachine>();

  constructor(private readonly setting: Setting) {
    this.windows = setting.invariants.map(({ timed }, expectation) => ({
      time: Math.max(timed?.window.from ?? 0, 1),
      expectation,
      edge: 'open',
    }));
    this.rig = this.rigWith([], (failure) => this.failed(failure) && this.machine.requestStop());
    this.machine = this.rig.machine;
  }

  /** Levels at time 0 make no edges, so they need a board of their own. */
  powerOn(presets: readonly Action[]): SavedMachine {
    const key = JSON.stringify(presets);
    const saved = this.powerOns.get(key) ?? save(this.rigWith(presets, () => undefined).machine);
    this.powerOns.set(key, saved);
    return saved;
  }

  save(): SavedMachine {
    return save(this.machine);
  }

  restore(saved: SavedMachine): void {
    this.machine.restore({ ...saved, image: this.setting.program.image });
    this.rig.checker?.forgetPast();
  }

  /** Returns whether it came to its end. It stops a little short, so that the next step's first input is not past. */
  play(step: Step, start: number): boolean {
    const { machine, windows } = this;
    const inputs: Input[] = inputsOf(step, start);
    if (windows.length > 0) {
      inputs.push(...windows.filter(({ time }) => time > machine.timebase.time));
      inputs.sort((left, right) => left.time - right.time);
    }
    machine.schedule(inputs);
    return machine.run({ time: start + step.length - MARGIN }) === 'limit';
  }

  private rigWith(presets: readonly Action[], failed: (failure: Failure) => void): Rig {
    const { scenarios, invariants } = this.setting;
    // These never come, but they tell the chip which pins the world drives and ramps.
    const announced = scenarios.flatMap(({ inputs }) =>
      inputs.flatMap((input) => ('pin' in input ? { ...input, time: Infinity } : [])),
    );
    const inputs = [...presets.map((action) => ({ ...action, time: 0 })), ...announced];
    return new Rig(this.setting, { inputs, expectations: invariants }, failed);
  }
}

function save(machine: Machine): SavedMachine {
  const { cpu, cells, states } = machine.snapshot();
  return { cpu, cells, states };
}
