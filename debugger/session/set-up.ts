import path from 'node:path';
import type { Circuit } from '../../core/circuit/circuit';
import { endOf, endOfRun, type Stimulus } from '../../core/circuit/stimulus';
import type { Input } from '../../core/emulator/inputs';
import type { FirmwareTest, Scenario } from '../../core/expressions/annotations';
import type { Scope } from '../../core/expressions/scope';
import { InputError } from '../../core/text/input-error';
import { PlacedError } from '../../core/text/json';
import { circuitFileOf, readCircuit } from '../../platform/circuit-file';
import { readStimulus, scenarioFile } from '../../platform/stimulus-file';
import type { Client } from '../client';
import type { LaunchOptions } from './launch-options';
import { BuildError, type LoadedProgram } from './load';

/** The probe that ends a scenario. */
export const SCENARIO_END = -1;
/**
 * A scenario ends this long after its last entry. That is more than one instruction, so a stop at the last expectation
 * comes first.
 */
const END_DELAY_PERIODS = 400;

/** The test, circuit and stimulus that a launch runs the program with. */
export interface SetUp {
  readonly test: FirmwareTest | Scenario | undefined;
  readonly circuit: Circuit;
  readonly stimulus: Stimulus;
  readonly inputs: readonly Input[];
  /** The oscillator time by which the last entry of the stimulus has been dealt with. */
  readonly end: number;
}

function findTest({ analysis: { annotations } }: LoadedProgram, name: string | undefined): SetUp['test'] {
  const tests = [...annotations.tests, ...annotations.scenarios];
  const test = tests.find((candidate) => candidate.name === name);
  if (name === undefined || test) return test;
  throw new InputError(
    `Launch attribute "test": there is no test named '${name}'. ${tests.length > 0 ? `There are: ${tests.map((other) => other.name).join(', ')}.` : 'The program has no tests.'}`,
  );
}

function read(options: LaunchOptions, loaded: LoadedProgram, names: Scope): SetUp {
  const test = findTest(loaded, options.test);
  const circuit = readCircuit(circuitFileOf(options.program, options.circuit), names.device);
  const scenario = test && !('address' in test) && scenarioFile(test.name, loaded.names.spellingOf(test.at.file));
  const stimulus = readStimulus(scenario || options.stimulus, { names, circuit, hertz: options.clock });
  const time = endOf(stimulus, options.clock);
  const end = time + END_DELAY_PERIODS;
  const ending = scenario ? [...endOfRun(stimulus, time), { time: end, probe: SCENARIO_END }] : [];
  return { test, circuit, stimulus, inputs: [...stimulus.inputs, ...ending], end };
}

/** A mistake in the circuit or the stimulus file is shown at its line, like one in a source. */
export function setUpForDebugging(options: LaunchOptions, loaded: LoadedProgram, names: Scope, client: Client): SetUp {
  try {
    return read(options, loaded, names);
  } catch (error) {
    if (!(error instanceof PlacedError)) throw error;
    const { file, line, start } = error.span;
    const message = `${path.basename(file)}:${line + 1}:${start + 1}: ${error.problem}`;
    client.sendCustom('st6/buildFailed', { message, path: file, line, column: start });
    throw new BuildError(error.message);
  }
}
