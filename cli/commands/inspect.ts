import path from 'node:path';
import type { Command } from 'commander';
import { DEFAULT_DEVICE } from '../../core/devices/catalog';
import type { Device } from '../../core/devices/device';
import { writeBinary } from '../../core/image/binary';
import { writeIntelHex } from '../../core/image/intel-hex';
import type { RomImage } from '../../core/image/rom-image';
import { writeSRecords } from '../../core/image/s-records';
import { inspect } from '../../core/inspection/inspection';
import { inspectionText } from '../../core/inspection/inspection-text';
import { InputError } from '../../core/text/input-error';
import { isSameFile } from '../../platform/file-identity';
import { namedFile } from '../../platform/file-names';
import { readImageFile } from '../../platform/load-program';
import { baseOption, deviceFlag } from '../options';
import { checkOutputs, writeOutputs } from '../outputs';
import { expandPattern } from '../patterns';
import { printable, printError, printJson, PROGRAM_FAILED } from '../terminal';

interface InspectFlags {
  readonly device?: Device;
  readonly base?: number;
  readonly output?: string;
  readonly json?: boolean;
}

type Writer = (image: RomImage) => string | Uint8Array;

function writerFor(file: string): Writer {
  const suffix = path.extname(file).slice(1).toLowerCase();
  if (['hex', 'ihx', 'ihex'].includes(suffix)) return writeIntelHex;
  if (['s19', 'srec', 'mot'].includes(suffix)) return writeSRecords;
  if (['bin', 'rom'].includes(suffix)) return (image) => writeBinary(image, DEFAULT_DEVICE);
  throw new InputError(`The name ${file} does not tell a format. End it in .hex, .s19 or .bin.`);
}

function inspectFiles(patterns: string[], { device, base, output, json }: InspectFlags): void {
  const files = patterns.flatMap(expandPattern);
  const inputs = files.map((file) => namedFile(file));
  const twice = files.find((_, index) => inputs.slice(0, index).some((other) => isSameFile(other, inputs[index])));
  if (twice) throw new InputError(`${twice} is given twice, and would vote twice.`);
  checkOutputs([output], inputs);
  const write = output === undefined ? undefined : writerFor(output);
  // The generic core keeps every byte of a file, also those that a device reserves.
  const reads = files.map((file) => ({ file, ...readImageFile(file, DEFAULT_DEVICE, base) }));
  const { rom, ...inspection } = inspect(reads, device);
  if (write && rom) writeOutputs([[output, () => write(rom)]], inputs);
  if (json) printJson(inspection);
  else process.stdout.write(printable(inspectionText(inspection)));
  if (write && !rom) printError(`${output} is not written, since the reads have no majority.`);
  if (inspection.problems.length > 0) process.exitCode = PROGRAM_FAILED;
}

export function addInspectCommand(program: Command): void {
  program
    .command('inspect <dumps...>')
    .description('Tell whether a read of a chip is good, and whether several reads agree.')
    .option('--device <name>', 'the device that is marked on the chip', deviceFlag)
    .addOption(baseOption())
    .option('-o, --output <file>', 'write the ROM that most reads hold, as .hex, .s19 or .bin')
    .option('--json', 'print JSON')
    .action(inspectFiles);
}
