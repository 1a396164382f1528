import { Analysis, checkBeforeRun, checkProgram } from '../core/analysis';
import type { Diagnostic } from '../core/diagnostics/diagnostic';
import type { Program } from '../core/program/program';
import type { Span } from '../core/text/source-file';
import { programOf, programsIn, type ProgramSetup } from '../platform/choose-program';
import { FileNames } from '../platform/file-names';
import { isImageFile } from '../platform/image-file';
import { assembleFile, assembleListing, loadImage } from '../platform/load-program';
import { describeRomPlace, romPlaceOf } from './image-places';
import { programRequest, type SourceFlags } from './options';
import { expandPattern, onlyMatch } from './patterns';
import { printDiagnostics, printError, PROGRAM_FAILED, showPath } from './terminal';

export interface ChosenProgram extends ProgramSetup {
  /** The address of the first byte of a raw or text dump. */
  readonly base?: number;
}

export interface CheckedSource {
  readonly setup: ProgramSetup;
  readonly analysis: Analysis;
  readonly diagnostics: readonly Diagnostic[];
  /** Gives the path of one of the program's files as the user would write it. */
  readonly show: (file: string) => string;
  /** For an image: describes a line of its listing as a place in ROM. */
  readonly place?: (span: Span) => string;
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

/** Loads an image, and prints what was assumed in reading it, such as its device. */
export function loadNotedImage(setup: ChosenProgram): Program {
  const program = loadImage(showPath(setup.file), setup);
  program.notes?.forEach(printError);
  return program;
}

/** An image is checked as its listing. */
function checkImage(setup: ChosenProgram, check: Check): CheckedSource {
  const image = showPath(setup.file);
  const analysis = new Analysis(assembleListing(image, loadNotedImage(setup), setup.clock), setup);
  // Hints on unused names would be about the listing, and not about the program.
  const diagnostics = check(analysis).filter(({ severity }) => severity !== 'hint');
  const place = (span: Span): string => describeRomPlace(image, romPlaceOf(analysis.map, span));
  return { setup, analysis, diagnostics, show: (file) => file, place };
}

/** Takes a source or an image. */
export function checkSource(setup: ChosenProgram): CheckedSource {
  return isImageFile(setup.file) ? checkImage(setup, checkProgram) : checkText(setup);
}

/** A run does not wait for the whole analysis, unless `--strict` makes its warnings fail the run. */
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

/** Names the program before its diagnostics, since several programs may report the same lines. */
export function printHeading({ setup, diagnostics }: CheckedSource): void {
  if (setup.listed && diagnostics.length > 0) printError(`In the program ${setup.listed.name}:`);
}

/** Prints what is worth knowing before a build or a run. If that fails the command, it sets the exit status. */
export function loadSource(setup: ChosenProgram, flags: SourceFlags, check = checkSource): CheckedSource {
  const all = check(setup);
  const source = { ...all, diagnostics: all.diagnostics.filter(({ severity }) => severity !== 'hint') };
  printHeading(source);
  printDiagnostics(source.diagnostics, source.show, source.place);
  if (failsOn(source.diagnostics, flags)) process.exitCode = PROGRAM_FAILED;
  return source;
}
