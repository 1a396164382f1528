import type { Command } from 'commander';
import { isRefused } from '../../core/assembler/assembly';
import { formatSource } from '../../core/editing/format';
import { applyEdits } from '../../core/editing/text-edit';
import { encodeSource } from '../../core/text/encoding';
import { InputError } from '../../core/text/input-error';
import { plural } from '../../core/text/numbers';
import { BrokenProjectError, programOf, type ProgramSetup, setUp } from '../../platform/choose-program';
import { FileNames, namedPath } from '../../platform/file-names';
import { assembleFile } from '../../platform/load-program';
import { readBytes } from '../../platform/read-file';
import { type Output, writeFiles } from '../../platform/write-file';
import { programRequest, sourceCommand, type SourceFlags } from '../options';
import { expandPattern } from '../patterns';
import { printDiagnostics, printLine, PROGRAM_FAILED, showPath } from '../terminal';

type FormatFlags = SourceFlags & { check?: boolean };

/** A broken st6.json is reported but does not stop formatting, just as it does not stop editing. */
function setupOf(file: string, flags: FormatFlags): ProgramSetup {
  try {
    return programOf(file, programRequest(flags));
  } catch (error) {
    if (!(error instanceof BrokenProjectError)) throw error;
    printDiagnostics([error.diagnostic]);
    return setUp(namedPath(file), undefined, programRequest(flags));
  }
}

function formatted(file: string, flags: FormatFlags): Output[] {
  const names = new FileNames();
  const show = (other: string): string => showPath(names.spellingOf(other));
  const assembly = assembleFile(file, setupOf(file, flags), names);
  const source = assembly.files.get(assembly.root);
  if (!source || isRefused(assembly)) {
    printDiagnostics(assembly.diagnostics, show);
    process.exitCode = PROGRAM_FAILED;
    return [];
  }
  const edits = formatSource(source, assembly);
  if (edits.length === 0) return [];
  if (flags.check) {
    printLine(`${show(source.path)}:${edits[0].span.line + 1}:1: ${plural(edits.length, 'line')} would be formatted.`);
    process.exitCode = PROGRAM_FAILED;
    return [];
  }
  // Whatever follows Ctrl-Z may not be text at all, so it is carried over as bytes.
  const original = readBytes(source.path);
  const [text] = source.text.split('\x1a');
  const head = encodeSource({ ...source, text });
  if (Buffer.compare(head, original.subarray(0, head.length)) !== 0)
    throw new InputError(`${file} is not valid ${source.encoding}, and formatting would change its bytes.`);
  return [
    {
      file: source.path,
      content: Buffer.concat([
        encodeSource({ ...source, text: applyEdits(text, edits) }),
        original.subarray(head.length),
      ]),
    },
  ];
}

export function addFormatCommand(program: Command): void {
  sourceCommand(
    program,
    'format <files...>',
    "Line up labels, operations and comments, keeping each file's encoding and line ends.",
  )
    .option('--check', 'change nothing, and fail if a file would change')
    .action((files: string[], flags: FormatFlags) =>
      writeFiles(files.flatMap(expandPattern).flatMap((file) => formatted(file, flags))),
    );
}
