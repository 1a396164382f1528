import type { Command } from 'commander';
import { readInteger } from '../../core/assembler/options';
import type { Device } from '../../core/devices/device';
import { disassemble } from '../../core/disassembler/disassemble';
import { fittingDevices } from '../../core/disassembler/fitting-devices';
import { MAX_ROM_SIZE } from '../../core/isa/memory-map';
import { InputError } from '../../core/text/input-error';
import { programOf } from '../../platform/choose-program';
import { namedFile } from '../../platform/file-names';
import { hasSourceName, isImageFile } from '../../platform/image-file';
import { loadImage } from '../../platform/load-program';
import { baseOption, clockOption, deviceFlag, flagReader, programRequest } from '../options';
import { STANDARD_OUTPUT, writeOutputs } from '../outputs';
import { onlyMatch } from '../patterns';
import { printError } from '../terminal';

interface DisasmFlags {
  readonly output: string;
  readonly device?: Device;
  readonly defaultDevice?: Device;
  readonly base?: number;
  readonly clock?: number;
  readonly listDevices?: boolean;
  readonly entry?: number[];
}

function disasm(pattern: string, flags: DisasmFlags): void {
  const { output, base, listDevices, entry } = flags;
  const file = onlyMatch(pattern);
  if (hasSourceName(file) && !isImageFile(file))
    throw new InputError(`${file} is source already. Give a HEX file or a raw dump.`);
  const { device, defaultDevice, clock } = programOf(file, programRequest(flags));
  const program = loadImage(file, { device, defaultDevice, base });
  if (!listDevices) program.notes?.forEach(printError);
  program.warnings?.forEach(printError);
  const text = (): string =>
    listDevices
      ? fittingDevices(program.image)
          .map(({ name }) => `${name}\n`)
          .join('')
      : disassemble(program, clock, entry);
  writeOutputs([[output, text]], [namedFile(file)]);
}

export function addDisasmCommand(program: Command): void {
  program
    .command('disasm <file>')
    .description('Turn an image or a dump into source that builds back to the same bytes.')
    .option('-o, --output <file>', 'the source to write, or - for standard output', STANDARD_OUTPUT)
    .option('--device <name>', 'the device, for the names of its registers', deviceFlag)
    .option('--default-device <name>', 'the device to use without --device, in place of the likeliest', deviceFlag)
    .option('--list-devices', 'only list the devices that fit, the likeliest first')
    .option(
      '--entry <address>',
      'follow code from here too, which no path reaches; may be repeated',
      flagReader((text, previous: number[] = []) => [...previous, readInteger(text, 0, MAX_ROM_SIZE - 1)]),
    )
    .addOption(baseOption())
    .addOption(clockOption())
    .action(disasm);
}
