import { Analysis, checkBeforeRun, checkProgram } from '../core/analysis';
import type { Diagnostic } from '../core/diagnostics/diagnostic';
import { programOf, programsIn, type ProgramSetup } from '../platform/choose-program';
import { FileNames } from '../platform/file-names';
import { isImageFile } from '../platform/image-file';
import { assembleFile, assembleListing } from '../platform/load-program';
import { programRequest, type SourceFlags } from './options';
import { expandPattern, onlyMatch } from './patterns';
import { printDiagnostics, printError, PROGRAM_FAILED, showPath } from './terminal';

export interface ChosenProgram extends ProgramSetup {
  /** Places a raw or text dump. */
  readonly base?: number;
}

export interface CheckedSource {
  readonly setup: ProgramSetup;
  readonly analysis: Analysis;
  readonly diagnostics: readonly Diagnostic[];
  /** One of the program's files, as the user would write it. */
  readonly show: (file: string) => string;
}

type Check = (analysis: Analysis) => Diagnostic[];

/** The programs of these files. With no file, those of st6.json. */
export function choosePrograms(files: readonly string[], flags: SourceFlags): ChosenProgram[] {
  const request = programRequest(flags);
  const setups =
    files.length === 0
      ? programsIn(process.cwd(), request)
      : files.flatMap(expandPattern).map((file) => programOf(file, request));
  return setups.map((setup) => ({ ...setup, base: flags.base }));
}

export function chooseProgram(file: string | undefined, flags: SourceFlags): ChosenProgram {
  return choosePrograms(file === undefined ? [] : [onlyMatch(file)], flags)[0];
}

/** An image is checked as its listing, so places are lines of what `st6 disasm` prints. */
function checkImage(setup: ChosenProgram, check: Check): CheckedSource {
  const analysis = new Analysis(assembleListing(showPath(setup.file), setup), setup);
  // Hints on unused names would be about the listing, and not about the program.
  const diagnostics = check(analysis).filter(({ severity }) => severity !== 'hint');
  return { setup, analysis, diagnostics, show: (file) => file };
}

/** Takes a source or an image. */
export function checkSource(setup: ChosenProgram): CheckedSource {
  return isImageFile(setup.file) ? checkImage(setup, checkProgram) : checkText(setup);
}

/** A run does not wait for the whole analysis, unless a warning is to fail it. */
export function checkForRun(setup: ChosenProgram, { strict }: SourceFlags): CheckedSource {
  const check = strict ? checkProgram : checkBeforeRun;
  return isImageFile(setup.file) ? checkImage(setup, check) : checkText(setup, check);
}

/** Takes the file as source, whatever it holds. */
export function checkText(setup: ProgramSetup, check: Check = checkProgram): CheckedSource {
  const names = new FileNames();
  const analysis = new Analysis(assembleFile(setup.file, setup, names), setup);
  return { setup, analysis, diagnostics: check(analysis), show: (file) => showPath(names.spellingOf(file)) };
}

export function failsOn(diagnostics: readonly Diagnostic[], { strict }: SourceFlags): boolean {
  return diagnostics.some(({ severity }) => severity === 'error' || (strict && severity === 'warning'));
}

/** Where a command does several programs, their diagnostics may name the same lines. */
export function printHeading({ setup, diagnostics }: CheckedSource): void {
  if (setup.listed && diagnostics.length > 0) printError(`In the program ${setup.listed.name}:`);
}

/** Prints what is worth knowing before a build or a run. If that fails the command, it sets the exit status. */
export function loadSource(setup: ChosenProgram, flags: SourceFlags, check = checkSource): CheckedSource {
  const all = check(setup);
  const source = { ...all, diagnostics: all.diagnostics.filter(({ severity }) => severity !== 'hint') };
  printHeading(source);
  printDiagnostics(source.diagnostics, source.show);
  if (failsOn(source.diagnostics, flags)) process.exitCode = PROGRAM_FAILED;
  return source;
}
