import type { Command } from 'commander';
import { describeCycles } from '../../core/analysis';
import { compare, type Comparison } from '../../core/comparison/comparison';
import type { ComparedLine } from '../../core/comparison/rows';
import type { TimeChange } from '../../core/comparison/timing';
import { DEFAULT_DEVICE } from '../../core/devices/catalog';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import { type Program, programFromAssembly } from '../../core/program/program';
import { InputError } from '../../core/text/input-error';
import { hex, hexDigits, plural } from '../../core/text/numbers';
import { DEFAULT_CLOCK_HZ } from '../../core/text/quantities';
import { FileNames } from '../../platform/file-names';
import { hasSourceName, isImageFile } from '../../platform/image-file';
import { assembleFile, loadImages } from '../../platform/load-program';
import { baseOption, clockOption, sourceCommand, type SourceFlags } from '../options';
import { chooseProgram, type ChosenProgram } from '../sources';
import { printable, printDiagnostics, printError, printJson, PROGRAM_FAILED, showPath } from '../terminal';

type CompareFlags = SourceFlags & { json?: boolean; listings?: boolean };

/** A file with more errors than this, and without a source's suffix, is probably not source at all. */
const MOST_ERRORS = 3;

/** Status 1 means that the programs differ, so a source with errors ends in status 2. */
function built(setup: ChosenProgram): Program {
  const names = new FileNames();
  const assembly = assembleFile(setup.file, setup, names);
  if (!hasErrors(assembly.diagnostics)) return programFromAssembly(assembly);
  const errors = assembly.diagnostics.filter(({ severity }) => severity === 'error');
  if (!hasSourceName(setup.file) && errors.length > MOST_ERRORS)
    throw new InputError(
      `${showPath(setup.file)} is no dump in a known format, and as source it has ${errors.length} errors. Line ${errors[0].span.line + 1}: ${errors[0].message}`,
    );
  printDiagnostics(errors, (file) => showPath(names.spellingOf(file)));
  throw new InputError(`${showPath(setup.file)} has errors, so it cannot be compared.`);
}

/**
 * Loads both programs for the same device, so that their registers have the same names. If one is a source, it decides
 * the device.
 */
function programsOf(setups: readonly ChosenProgram[]): Program[] {
  const sources = setups.map((setup) => (isImageFile(setup.file) ? undefined : built(setup)));
  const devices = sources.flatMap((source) => (source && source.device !== DEFAULT_DEVICE ? source.device : []));
  const named = devices.find(({ generic }) => !generic);
  const images = loadImages(
    setups
      .filter((_, side) => !sources[side])
      .map((setup) => [
        showPath(setup.file),
        { ...setup, device: setup.device ?? named, defaultDevice: setup.defaultDevice ?? devices.at(0) },
      ]),
    sources.flatMap((source) => source?.image ?? []),
  );
  const { device, isDeviceGuessed } = images.at(0) ?? sources[0] ?? {};
  return sources
    .flatMap((source) => source ?? images.splice(0, 1))
    .map((program) => ({ ...program, device: named ?? device ?? program.device, isDeviceGuessed }));
}

function timingText({ kind, name, first, second }: TimeChange, hertz: number): string {
  const [before, after] = [first, second].map(({ least, most }) =>
    describeCycles({ least, most: most ?? Infinity, blocker: undefined }, hertz),
  );
  return `  ${kind === 'loop' ? `A turn of the loop at ${name}` : name}: ${before}, now ${after}`;
}

function textOf(
  { same, programs, differences, timing, notes }: Comparison,
  files: readonly string[],
  hertz: number,
): string {
  const shown = (sign: string, lines: readonly ComparedLine[]): string[] =>
    lines.map(({ address, text }) => `${sign} ${hexDigits(address, 4)}  ${text}`);
  return [
    ...files.map((file, side) => `${'-+'[side]} ${file}: checksum ${hex(programs[side].checksum, 4)}`),
    ...differences.flatMap(({ near, first, second }) => [
      '',
      ...(near ? [`At ${near}:`] : []),
      ...shown('-', first),
      ...shown('+', second),
    ]),
    ...(timing.length > 0 ? ['', 'These now take another time:', ...timing.map((one) => timingText(one, hertz))] : []),
    '',
    ...notes,
    same ? 'They hold the same program.' : `${plural(differences.length, 'difference')}.`,
    '',
  ].join('\n');
}

function compareFiles(first: string, second: string, flags: CompareFlags): void {
  const setups = [first, second].map((file) => chooseProgram(file, flags));
  const [one, other] = programsOf(setups);
  const notes = new Set([one, other].flatMap((program) => program.notes ?? []));
  for (const { warnings = [] } of [one, other]) warnings.forEach(printError);
  const found = compare(one, other);
  const comparison = { ...found, notes: [...notes, ...found.notes] };
  const files = setups.map(({ file }) => showPath(file));
  const programs = comparison.programs.map(({ checksum, listing }, side) => ({
    file: files[side],
    checksum,
    listing: flags.listings ? listing : undefined,
  }));
  if (flags.json) printJson({ ...comparison, programs });
  else process.stdout.write(printable(textOf(comparison, files, setups[0].clock ?? DEFAULT_CLOCK_HZ)));
  if (!comparison.same) process.exitCode = PROGRAM_FAILED;
}

export function addCompareCommand(program: Command): void {
  sourceCommand(program, 'compare <first> <second>', 'Show how two programs differ. Each is a source or an image.')
    .addOption(baseOption())
    .addOption(clockOption())
    .option('--json', 'print JSON')
    .option('--listings', 'add both listings to the JSON, lined up for a diff')
    .action(compareFiles);
}
