import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import type { Assembly } from '../../core/assembler/assembly';
import { readInteger } from '../../core/assembler/options';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import { filledImage, writeBinary } from '../../core/image/binary';
import { describeChecksum, WILL_NOT_START } from '../../core/image/build-notes';
import { writeIntelHex } from '../../core/image/intel-hex';
import type { RomImage } from '../../core/image/rom-image';
import { RESET_VECTOR } from '../../core/isa/memory-map';
import { formatListing, formatSymbolTable } from '../../core/output/listing';
import { describeUsage, romUsage } from '../../core/output/usage';
import { encodeSource, isSingleByte, unsavableCharacters } from '../../core/text/encoding';
import { InputError } from '../../core/text/input-error';
import { hexBeside } from '../../platform/choose-program';
import { FileError } from '../../platform/file-errors';
import { isFile } from '../../platform/file-identity';
import { clockOption, flagReader, sourceCommand, type SourceFlags, strictOption, watchdogOption } from '../options';
import { STANDARD_OUTPUT, type WantedOutput, writeOutputs } from '../outputs';
import { type CheckedSource, checkText, choosePrograms, failsOn, loadSource } from '../sources';
import { printable, printError, PROGRAM_FAILED, showPath } from '../terminal';

interface BuildFlags extends SourceFlags {
  readonly output?: string;
  readonly bin?: string;
  readonly listing?: string;
  readonly symbols?: string;
  readonly fill?: number;
}

interface Build extends CheckedSource {
  readonly assembly: Assembly;
  /** The image with `--fill` applied. */
  readonly image: RomImage;
  readonly hexFile: string;
}

/**
 * Encodes the listing in the code page of the sources, so that comments keep their bytes, or in UTF-8 if that would
 * lose a character.
 */
function listingBytes(assembly: Assembly): Uint8Array {
  const text = formatListing(assembly);
  const page = [...assembly.files.values()].map((file) => file.encoding).find(isSingleByte);
  const encoding = page && unsavableCharacters(text, page).size === 0 ? page : 'utf8';
  return encodeSource({ text, encoding, byteOrderMark: false });
}

function buildOf(source: CheckedSource, { output, fill }: BuildFlags): Build {
  const { setup, analysis } = source;
  const { assembly } = analysis;
  const image = fill === undefined ? assembly.image : filledImage(assembly.image, assembly.device, fill);
  return { ...source, assembly, image, hexFile: output ?? showPath(setup.listed?.output ?? hexBeside(setup.file)) };
}

function outputsOf({ assembly, image, hexFile }: Build, { bin, listing, symbols }: BuildFlags): WantedOutput[] {
  return [
    [hexFile, () => writeIntelHex(image)],
    [bin, () => writeBinary(image, assembly.device)],
    [listing, () => listingBytes(assembly)],
    [symbols, () => formatSymbolTable(assembly)],
  ];
}

/** Creates the output folder that st6.json names, which a fresh checkout may lack. */
function makeOutputFolder({ setup: { listed }, hexFile }: Build): void {
  const folder = listed?.output && path.dirname(listed.output);
  try {
    if (folder && !existsSync(folder)) mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new FileError('write', hexFile, error);
  }
}

function checkOwnOutputs(builds: readonly Build[]): void {
  for (const build of builds) {
    const rival = builds.find(({ hexFile }) => hexFile === build.hexFile);
    const [first, second] = [rival?.setup.listed?.name, build.setup.listed?.name];
    if (first && second && first !== second)
      throw new InputError(
        `The programs ${first} and ${second} would both be written to ${build.hexFile}. Give each an "output" in st6.json, or pick one with --program.`,
      );
  }
}

function summaryOf({ assembly, image, hexFile, setup }: Build): string {
  const name = setup.listed ? ` (${setup.listed.name})` : '';
  const usage = describeUsage(romUsage(assembly));
  return `${showPath(path.resolve(hexFile))}: ${assembly.device.name}, ROM ${usage}${name}\n${describeChecksum(image)}\n`;
}

function build(files: string[], flags: BuildFlags): void {
  const builds = choosePrograms(files, flags).map((setup) => buildOf(loadSource(setup, flags, checkText), flags));
  const sound = builds.filter(({ diagnostics }) => !hasErrors(diagnostics));
  const empty = sound.filter(({ assembly }) => !assembly.image.written.includes(1));
  const dead = sound.filter(({ assembly }) => !assembly.image.written[RESET_VECTOR]);
  for (const { setup } of empty) printError(`${showPath(setup.file)} holds no code or data, so the image is empty.`);

  if (builds.some(({ diagnostics }) => failsOn(diagnostics, flags)) || (flags.strict && dead.length > 0)) {
    process.exitCode = PROGRAM_FAILED;
    if (sound.length > 0) {
      const reason = sound.length < builds.length ? 'another program has errors' : '--strict allows no warning';
      printError(`Nothing was written, since ${reason}.`);
    }
    for (const { hexFile } of sound) if (isFile(hexFile)) printError(`${hexFile} is still that of an earlier build.`);
  } else {
    checkOwnOutputs(builds);
    if (flags.output === undefined) builds.forEach(makeOutputFolder);
    const outputs = builds.flatMap((one) => outputsOf(one, flags));
    writeOutputs(
      outputs,
      builds.flatMap(({ assembly }) => [...assembly.files.keys()]),
    );
    if (!outputs.some(([file]) => file === STANDARD_OUTPUT))
      process.stdout.write(printable(builds.map(summaryOf).join('')));
  }
  // Print this last, where it cannot be missed: an OTP chip that is programmed with such an image is wasted.
  for (const { setup } of dead) printError(`${showPath(setup.file)} ${WILL_NOT_START}`);
}

export function addBuildCommand(program: Command): void {
  sourceCommand(program, 'build [files...]', 'Assemble sources to Intel HEX. With no file: every program of st6.json.')
    .option('-o, --output <file>', 'the HEX file, or - for standard output (default: beside the source)')
    .option('--bin <file>', 'also write the raw ROM, from address 0')
    .option('--listing <file>', 'also write a listing')
    .option('--symbols <file>', 'also write the symbol table')
    .option(
      '--fill <byte>',
      'program unused ROM with this byte',
      flagReader((text) => readInteger(text, 0, 0xff)),
    )
    .addOption(clockOption())
    .addOption(watchdogOption())
    .addOption(strictOption())
    .action(build);
}
