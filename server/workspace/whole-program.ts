import type { Assembly } from '../../core/assembler/assembly';
import { RESET_VECTOR } from '../../core/isa/memory-map';
import { splitLines } from '../../core/text/source-file';
import { hexBeside } from '../../platform/choose-program';
import { isFile } from '../../platform/file-identity';

function undefinedNames({ diagnostics, files }: Assembly): string[] {
  const lines = new Map([...files].map(([file, { text }]) => [file, splitLines(text)]));
  return diagnostics
    .filter(({ code }) => code === 'undefined-symbol')
    .map(({ span }) => lines.get(span.file)?.[span.line].slice(span.start, span.end) ?? '');
}

/**
 * Whether a file that others include is also a program by itself: it fills the reset vector, and uses no name that they
 * define. If it names its device or has a HEX file beside it, it counts even if it uses such names.
 */
export function isWholeProgram(alone: Assembly, spelling: string, includers: () => readonly Assembly[]): boolean {
  const hasVector = alone.statements.some(
    ({ address, size }) => address <= RESET_VECTOR && RESET_VECTOR < address + size,
  );
  if (!hasVector) return false;
  if (alone.deviceAt || isFile(hexBeside(spelling))) return true;
  return !undefinedNames(alone).some((name) => includers().some((includer) => includer.lookup(name)));
}
