import type { Command } from 'commander';
import type { Device } from '../../core/devices/device';
import { disassemble } from '../../core/disassembler/disassemble';
import { InputError } from '../../core/text/input-error';
import { namedFile } from '../../platform/file-names';
import { loadImage } from '../../platform/load-program';
import { deviceFlag } from '../options';
import { STANDARD_OUTPUT, writeOutputs } from '../outputs';
import { onlyMatch } from '../patterns';

function disasm(pattern: string, { device, output }: { device?: Device; output: string }): void {
  const file = onlyMatch(pattern);
  if (/\.(asm|st6|inc)$/i.test(file)) throw new InputError(`${file} is source already. Give a HEX file or a raw dump.`);
  const program = loadImage(file, { device });
  writeOutputs([[output, () => disassemble(program)]], [namedFile(file)]);
}

export function addDisasmCommand(program: Command): void {
  program
    .command('disasm <file>')
    .description('Turn a HEX file or a raw dump into source that builds back to the same image.')
    .option('-o, --output <file>', 'the source to write, or - for standard output', STANDARD_OUTPUT)
    .option('--device <name>', 'the part, for the names of its registers', deviceFlag)
    .action(disasm);
}
