import { Analysis } from '../../core/analysis/analysis';
import { checkProgram } from '../../core/analysis/check';
import { assemble } from '../../core/assembler/assemble';
import { SourceMap } from '../../core/assembler/source-map';
import { formatDiagnostic } from '../../core/diagnostics/format';
import { disassemble } from '../../core/disassembler/disassemble';
import type { Annotations } from '../../core/expressions/annotations';
import { isImageFile } from '../../core/image/file-names';
import type { Program } from '../../core/program/program';
import { InputError } from '../../core/text/input-error';
import { plural } from '../../core/text/numbers';
import { fileName, type FileReader } from '../../core/text/source-file';
import { assembleFile, loadImage } from '../../platform/load-program';
import type { Client } from '../client';
import { clientSpelling } from './client-spelling';
import type { LaunchOptions } from './launch-options';

/** The fault is in the source, so an editor's offer to open launch.json would mislead. */
export class BuildError extends InputError {}

export interface Loaded {
  readonly program: Program & { readonly source: SourceMap };
  readonly annotations: Pick<Annotations, 'tests' | 'assertions'>;
  /** The source is a disassembly, and on no disk. */
  readonly generated: boolean;
}

/** An image is disassembled, so that it too has lines, labels and names. */
function loadWithoutSource(options: LaunchOptions): Loaded {
  const program = loadImage(options.program, options);
  const path = `${fileName(options.program)} (disassembled).st6`;
  const file = { path, text: disassemble(program), encoding: 'utf8', byteOrderMark: false };
  const reader: FileReader = { read: () => file, find: () => undefined, directoryOf: () => '' };
  const source = new SourceMap(assemble(path, reader, { device: program.device }));
  return { program: { ...program, source }, annotations: { tests: [], assertions: [] }, generated: true };
}

/** Prints the diagnostics, each leading to its line. Errors refuse the launch. */
export function loadForDebugging(options: LaunchOptions, client: Client): Loaded {
  if (isImageFile(options.program)) return loadWithoutSource(options);
  const analysis = new Analysis(assembleFile(options.program, options));
  const spell = clientSpelling(options.program);
  const diagnostics = checkProgram(analysis).filter(({ severity }) => severity !== 'hint');
  for (const diagnostic of diagnostics) {
    const { file, line, start } = diagnostic.span;
    const place = {
      source: { name: fileName(file), path: client.fromPath(spell(file)) },
      line: line + client.firstLine,
      column: start + client.firstColumn,
    };
    client.print(formatDiagnostic(diagnostic, fileName), diagnostic.severity === 'error' ? 'stderr' : 'console', place);
  }
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length === 0)
    return {
      program: { ...analysis.program, source: analysis.map },
      annotations: analysis.annotations,
      generated: false,
    };
  const [{ span, message }] = errors;
  const summary = `The build failed with ${plural(errors.length, 'error')}. ${fileName(span.file)}:${span.line + 1}:${span.start + 1}: ${message}`;
  client.sendCustom('st6/buildFailed', {
    message: summary,
    path: spell(span.file),
    line: span.line,
    column: span.start,
  });
  throw new BuildError(summary);
}
