import { readChoice, readInteger, readText } from '../../core/assembler/options';
import { WARNING_CODES, type WarningCode } from '../../core/emulator/notices';
import { MAX_ROM_SIZE } from '../../core/isa/memory-map';
import { InputError } from '../../core/text/input-error';
import type { Span } from '../../core/text/source-file';
import { memberReader } from '../../platform/configuration';
import { namedFile } from '../../platform/file-names';
import type { FindingAttribute } from '../protocol';

/** A warning or a failed expectation, as it happens. */
export interface Failure {
  readonly code: WarningCode | 'expectation';
  /** Physical. */
  readonly address: number;
  readonly seconds: number;
  /** Where a diagnostic would put it. */
  readonly at: Pick<Span, 'file' | 'line'> | undefined;
}

function readSeconds(value: unknown): number {
  if (typeof value !== 'number' || value < 0) throw new InputError(`${JSON.stringify(value)} is no number of seconds.`);
  return value;
}

/** The launch attribute `finding`. Its file becomes an identity, as in a span. */
export function readFinding(value: unknown, readFile: (value: unknown) => string): FindingAttribute {
  const read = memberReader(value, 'its key');
  const code = read('code', (name) => readChoice(readText(name), [...WARNING_CODES, 'expectation']));
  if (code === undefined) throw new InputError('Expected a warning with its code, such as {"code": "stack-overflow"}.');
  return {
    code,
    address: read('address', (address) => readInteger(address, 0, MAX_ROM_SIZE - 1)),
    seconds: read('seconds', readSeconds),
    file: read('file', (file) => namedFile(readFile(file))),
    line: read('line', (line) => readInteger(line, 1)),
  };
}

/** A line outlasts an edit of the source, and an address does not. But only an address tells a macro's expansions apart. */
function isAtPlace({ code, address, file, line }: FindingAttribute, failure: Failure): boolean {
  // A finding names the scenario's entry, and the run has a copy of that.
  if (code === 'expectation') return true;
  if (address !== undefined) return address === failure.address;
  // Which line these strike is chance, so any edit moves them.
  if (line === undefined || code === 'watchdog-reset' || code === 'stack-overflow') return true;
  return failure.at?.line === line - 1 && (file === undefined || file === failure.at.file);
}

export function isFinding(finding: FindingAttribute, failure: Failure): boolean {
  return failure.code === finding.code && failure.seconds >= (finding.seconds ?? 0) && isAtPlace(finding, failure);
}
