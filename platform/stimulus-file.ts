import path from 'node:path';
import { NO_STIMULUS, parseStimulus, type Stimulus, type StimulusScope } from '../core/circuit/stimulus';
import { LIMITS } from '../core/text/limits';
import { locateFile } from './file-names';
import { readTextFile } from './read-file';

export function readStimulus(file: string | undefined, scope: StimulusScope): Stimulus {
  return file === undefined ? NO_STIMULUS : parseStimulus(readTextFile(file, LIMITS.stimulusBytes), file, scope);
}

/** The file that a `@scenario` in `source` names. It is found as an include is, in any letter case. */
export function scenarioFile(name: string, source: string): string {
  const folder = path.dirname(source);
  return locateFile(name, folder) ?? path.resolve(folder, name);
}
