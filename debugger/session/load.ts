import { Analysis, checkBeforeRun } from '../../core/analysis';
import { assemble } from '../../core/assembler/assemble';
import type { SourceMap } from '../../core/assembler/source-map';
import type { Diagnostic } from '../../core/diagnostics/diagnostic';
import { formatDiagnostic } from '../../core/diagnostics/format';
import { disassemble } from '../../core/disassembler/disassemble';
import type { Program } from '../../core/program/program';
import { InputError } from '../../core/text/input-error';
import { plural } from '../../core/text/numbers';
import { fileName, type FileReader } from '../../core/text/source-file';
import { BrokenProjectError } from '../../platform/choose-program';
import { FileNames } from '../../platform/file-names';
import { isImageFile } from '../../platform/image-file';
import { assembleFile, loadImage } from '../../platform/load-program';
import type { Client } from '../client';
import { type LaunchOptions, readLaunchOptions } from './launch-options';

/** The fault is in the source, so an editor's offer to open launch.json would mislead. */
export class BuildError extends InputError {}

export interface LoadedProgram {
  readonly program: Program & { readonly source: SourceMap };
  readonly analysis: Analysis;
  /** The source is a disassembly, and on no disk. */
  readonly generated: boolean;
  readonly names: FileNames;
}

/** An image is disassembled, so that it too has lines, labels and names. */
function loadWithoutSource(options: LaunchOptions): LoadedProgram {
  const program = loadImage(options.program, options);
  const path = `${fileName(options.program)} (disassembled).st6`;
  const file = { path, text: disassemble(program), encoding: 'utf8', byteOrderMark: false };
  const reader: FileReader = { read: () => file, find: () => undefined, directoryOf: () => '' };
  const analysis = new Analysis(assemble(path, reader, { device: program.device }), options);
  return { program: { ...program, source: analysis.map }, analysis, generated: true, names: new FileNames() };
}

/** Prints the diagnostics, each leading to its line. Errors refuse the launch. */
function report(diagnostics: readonly Diagnostic[], client: Client, names = new FileNames()): void {
  const shortName = (file: string): string => fileName(names.spellingOf(file));
  for (const diagnostic of diagnostics) {
    const { file, line, start } = diagnostic.span;
    const place = {
      source: { name: shortName(file), path: client.fromPath(names.spellingOf(file)) },
      line: line + client.firstLine,
      column: start + client.firstColumn,
    };
    client.print(
      formatDiagnostic(diagnostic, shortName),
      diagnostic.severity === 'error' ? 'stderr' : 'console',
      place,
    );
  }
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return;
  const [{ span, message }] = errors;
  const summary = `The build failed with ${plural(errors.length, 'error')}. ${shortName(span.file)}:${span.line + 1}:${span.start + 1}: ${message}`;
  client.sendCustom('st6/buildFailed', {
    message: summary,
    path: names.spellingOf(span.file),
    line: span.line,
    column: span.start,
  });
  throw new BuildError(summary);
}

/** A mistake in st6.json is shown at its line, like one in a source. */
export function optionsForDebugging(attributes: LaunchOptions['attributes'], client: Client): LaunchOptions {
  try {
    return readLaunchOptions(attributes, (named) => client.toPath(named));
  } catch (error) {
    if (error instanceof BrokenProjectError) report([error.diagnostic], client);
    throw error;
  }
}

export function loadForDebugging(options: LaunchOptions, client: Client): LoadedProgram {
  if (isImageFile(options.program)) return loadWithoutSource(options);
  const names = new FileNames();
  const analysis = new Analysis(assembleFile(options.program, options, names), options);
  report(
    checkBeforeRun(analysis).filter(({ severity }) => severity !== 'hint'),
    client,
    names,
  );
  return { program: { ...analysis.program, source: analysis.map }, analysis, generated: false, names };
}
