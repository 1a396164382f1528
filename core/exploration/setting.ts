import type { Circuit } from '../circuit/circuit';
import type { Expectation } from '../circuit/expectations';
import type { Stimulus, StimulusScope } from '../circuit/stimulus';
import type { WatchdogOption } from '../devices/peripherals/watchdog';
import type { Program } from '../program/program';
import type { AssertionChecker } from '../testing/assertions';
import type { ProgramFacts } from './program-facts';
import { scenarioPath } from './scenario-path';
import type { Path } from './steps';
import { World } from './world';

/** What is explored. */
export interface Firmware {
  readonly program: Program;
  readonly facts: ProgramFacts;
  readonly circuit: Circuit;
  readonly names: StimulusScope['names'];
  readonly hertz: number;
  readonly watchdog?: WatchdogOption;
  readonly scenarios: readonly Stimulus[];
  /** Makes a checker of the source's annotations. An image has none. */
  readonly newChecker?: () => AssertionChecker;
}

/** What follows from it, the same in each thread. */
export interface Setting extends Firmware {
  readonly world: World;
  readonly startingPoints: readonly Path[];
  /** The scenarios' `always` entries without `for`. */
  readonly invariants: readonly Expectation[];
}

export function settingOf(firmware: Firmware): Setting {
  const { program, circuit, facts, hertz, scenarios } = firmware;
  const startingPoints = scenarios.map((scenario) => scenarioPath(scenario, hertz));
  const invariants = scenarios.flatMap(({ expectations }) =>
    expectations.filter(({ timed }) => timed?.window.to === Infinity),
  );
  return {
    ...firmware,
    startingPoints,
    invariants,
    world: new World(program.device, circuit, startingPoints, facts, hertz),
  };
}
