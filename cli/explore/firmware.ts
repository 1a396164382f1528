import type { Firmware } from '../../core/exploration/setting';
import { scopeOf } from '../../core/expressions/scope';
import type { Program } from '../../core/program/program';
import { AssertionChecker } from '../../core/testing/assertions';
import { bankedScope } from '../../core/testing/variable-banks';
import { readCircuit } from '../../platform/circuit-file';
import { isImageFile } from '../../platform/image-file';
import { loadImage } from '../../platform/load-program';
import { readStimulus, scenarioFile } from '../../platform/stimulus-file';
import { chosenCircuit } from '../run/parts';
import { type CheckedSource, checkText, type ChosenProgram } from '../sources';
import { showPath } from '../terminal';

export interface BoardFlags {
  readonly circuit?: string;
  readonly stimulus?: readonly string[];
}

/** A source, or else an image. */
export type SourceOrImage = Pick<CheckedSource, 'analysis' | 'show'> | Program;

export interface LoadedFirmware extends Omit<Firmware, 'facts'> {
  /** The files that were read for it. */
  readonly inputs: readonly string[];
}

/** For a thread, since the main one has said all that there is to say of the program. */
export const loadQuietly = (setup: ChosenProgram): SourceOrImage =>
  isImageFile(setup.file) ? loadImage(showPath(setup.file), setup) : checkText(setup, () => []);

/** Reads the circuit and the scenarios of a program. */
export function withBoard(loaded: SourceOrImage, setup: ChosenProgram, flags: BoardFlags): LoadedFirmware {
  const source = 'analysis' in loaded ? loaded : undefined;
  const program = 'analysis' in loaded ? loaded.analysis.program : loaded;
  const names = source ? bankedScope(source.analysis) : scopeOf(program);
  const circuitFile = chosenCircuit(setup, flags);
  const contents: string[] = [];
  const circuit = readCircuit(circuitFile, program.device, (content) => contents.push(content));
  const own = source?.analysis.annotations.scenarios.map(({ name, at }) =>
    showPath(scenarioFile(name, source.show(at.file))),
  );
  const files = [...new Set([...(own ?? []), ...(flags.stimulus ?? [])])];
  const sources = program.source?.assembly.files.keys() ?? [];
  return {
    ...{ program, circuit, names, hertz: setup.clock, watchdog: setup.watchdog },
    scenarios: files.map((file) => readStimulus(file, { names, circuit, hertz: setup.clock })),
    newChecker: source && (() => new AssertionChecker(source.analysis, names)),
    inputs: [setup.file, ...sources, ...(circuitFile === undefined ? [] : [circuitFile]), ...contents, ...files],
  };
}
