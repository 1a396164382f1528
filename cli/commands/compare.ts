import type { Command } from 'commander';
import { compare, type Comparison } from '../../core/comparison/comparison';
import type { ComparedLine } from '../../core/comparison/rows';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import { type Program, programFromAssembly } from '../../core/program/program';
import { InputError } from '../../core/text/input-error';
import { hex, hexDigits, plural } from '../../core/text/numbers';
import { FileNames } from '../../platform/file-names';
import { isImageFile } from '../../platform/image-file';
import { assembleFile, loadImage } from '../../platform/load-program';
import { baseOption, sourceCommand, type SourceFlags } from '../options';
import { chooseProgram, type ChosenProgram } from '../sources';
import { printable, printDiagnostics, printError, printJson, PROGRAM_FAILED, showPath } from '../terminal';

type CompareFlags = SourceFlags & { json?: boolean; listings?: boolean };

/** Status 1 means that the programs differ, so a source with errors ends in status 2. */
function built(setup: ChosenProgram): Program {
  const names = new FileNames();
  const assembly = assembleFile(setup.file, setup, names);
  if (!hasErrors(assembly.diagnostics)) return programFromAssembly(assembly);
  const errors = assembly.diagnostics.filter(({ severity }) => severity === 'error');
  printDiagnostics(errors, (file) => showPath(names.spellingOf(file)));
  throw new InputError(`${showPath(setup.file)} has errors, so it cannot be compared.`);
}

/** Both are read as the same part, so that their registers have the same names. A source says which. */
function programsOf(setups: readonly ChosenProgram[]): Program[] {
  const sources = setups.map((setup) => (isImageFile(setup.file) ? undefined : built(setup)));
  const named = sources.find((source) => source && !source.device.generic)?.device;
  const programs = setups.map(
    (setup, side) => sources[side] ?? loadImage(showPath(setup.file), { ...setup, device: setup.device ?? named }),
  );
  return programs.map((program) => ({ ...program, device: named ?? programs[0].device }));
}

function textOf({ same, programs, differences }: Comparison, files: readonly string[]): string {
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
    '',
    same ? 'They hold the same program.' : `${plural(differences.length, 'difference')}.`,
    '',
  ].join('\n');
}

function compareFiles(first: string, second: string, flags: CompareFlags): void {
  const setups = [first, second].map((file) => chooseProgram(file, flags));
  const [one, other] = programsOf(setups);
  for (const { warnings = [] } of [one, other]) warnings.forEach(printError);
  const comparison = compare(one, other);
  const files = setups.map(({ file }) => showPath(file));
  const programs = comparison.programs.map(({ checksum, listing }, side) => ({
    file: files[side],
    checksum,
    listing: flags.listings ? listing : undefined,
  }));
  if (flags.json) printJson({ ...comparison, programs });
  else process.stdout.write(printable(textOf(comparison, files)));
  if (!comparison.same) process.exitCode = PROGRAM_FAILED;
}

export function addCompareCommand(program: Command): void {
  sourceCommand(program, 'compare <first> <second>', 'Show how two programs differ. Each is a source or an image.')
    .addOption(baseOption())
    .option('--json', 'print JSON')
    .option('--listings', 'add both listings to the JSON, lined up for a diff')
    .action(compareFiles);
}
