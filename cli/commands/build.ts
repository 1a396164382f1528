import path from 'node:path';
import type { Command } from 'commander';
import type { Assembly } from '../../core/assembler/assembly';
import { readInteger } from '../../core/assembler/options';
import { filledImage, writeBinary } from '../../core/image/binary';
import { writeIntelHex } from '../../core/image/intel-hex';
import { formatListing, formatSymbolTable } from '../../core/output/listing';
import { describeUsage, romUsage } from '../../core/output/report';
import { encodeSource, isSingleByte } from '../../core/text/encoding';
import { flagReader, sourceCommand, type SourceFlags } from '../options';
import { STANDARD_OUTPUT, writeOutputs } from '../outputs';
import { buildSource } from '../sources';
import { printError, showPath } from '../terminal';

interface BuildFlags extends SourceFlags {
  readonly output?: string;
  readonly bin?: string;
  readonly listing?: string;
  readonly symbols?: string;
  readonly fill?: number;
}

/** THERMO.ASM gives THERMO.HEX, and sums.asm gives sums.hex. */
function hexBeside(source: string): string {
  const { dir, name, ext } = path.parse(source);
  return path.join(dir, name + (/[A-Z]/.test(ext) ? '.HEX' : '.hex'));
}

/** A single-byte source's code page is not known, so its comments keep their own bytes. */
function listingBytes(assembly: Assembly): Uint8Array {
  const encoding = [...assembly.files.values()].map((file) => file.encoding).find(isSingleByte) ?? 'utf8';
  return encodeSource({ text: formatListing(assembly), encoding, byteOrderMark: false });
}

function build(file: string, flags: BuildFlags): void {
  const assembly = buildSource(file, flags)?.assembly;
  if (!assembly) return;
  const { image, device, root, files } = assembly;
  const { output = hexBeside(root), bin, listing, symbols, fill } = flags;
  if (!image.written.includes(1)) printError(`${file} holds no code or data, so the image is empty.`);
  const filled = fill === undefined ? image : filledImage(image, device, fill);
  writeOutputs(
    [
      [output, () => writeIntelHex(filled)],
      [bin, () => writeBinary(filled, device)],
      [listing, () => listingBytes(assembly)],
      [symbols, () => formatSymbolTable(assembly)],
    ],
    files.keys(),
  );
  if (![output, bin, listing, symbols].includes(STANDARD_OUTPUT))
    console.log(`${showPath(path.resolve(output))}: ${device.name}, ROM ${describeUsage(romUsage(assembly))}`);
}

export function addBuildCommand(program: Command): void {
  sourceCommand(program, 'build <file>', 'Assemble a source to Intel HEX.')
    .option('-o, --output <file>', 'the HEX file, or - for standard output (default: beside the source)')
    .option('--bin <file>', 'also write the raw ROM, from address 0')
    .option('--listing <file>', 'also write a listing')
    .option('--symbols <file>', 'also write the symbol table')
    .option(
      '--fill <byte>',
      'program unused ROM with this byte',
      flagReader((text) => readInteger(text, 0, 0xff)),
    )
    .action(build);
}
