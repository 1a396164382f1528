import { once } from 'node:events';
import path from 'node:path';
import type { Diagnostic } from '../core/diagnostics/diagnostic';
import { formatDiagnostic } from '../core/diagnostics/format';
import type { Span } from '../core/text/source-file';

/** Exit statuses besides 0. */
export const PROGRAM_FAILED = 1;
export const CANNOT_START = 2;
export const INTERRUPTED = 130;

/** Relative when the file is below the working folder. */
export function showPath(file: string): string {
  const relative = path.relative(process.cwd(), file);
  return relative.startsWith('..') || path.isAbsolute(relative) ? file : relative;
}

/** Replaces control characters, so that text from a source file cannot send escape sequences to the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function printLine(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function printError(message: string): void {
  printLine(`st6: ${message}`);
}

export function printDiagnostics(
  diagnostics: readonly Diagnostic[],
  show = showPath,
  place?: (span: Span) => string,
): void {
  for (const diagnostic of diagnostics) printLine(formatDiagnostic(diagnostic, show, place));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** Waits for a slow reader, so that long output does not pile up in memory. */
export async function drained(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) if (stream.writableNeedDrain) await once(stream, 'drain');
}
