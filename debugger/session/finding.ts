import { readChoice, readInteger, readText } from '../../core/assembler/options';
import { WARNING_CODES, type WarningCode } from '../../core/emulator/notices';
import { MAX_ROM_SIZE } from '../../core/isa/memory-map';
import { InputError } from '../../core/text/input-error';
import type { Span } from '../../core/text/source-file';
import { memberReader } from '../../platform/configuration';
import { namedFile } from '../../platform/file-names';
import type { FindingAttribute } from '../protocol';

/** A warning or a failed expectation, as it happens. */
export interface ObservedFailure {
  readonly code: WarningCode | 'expectation';
  /** The physical address. */
  readonly address: number;
  readonly seconds: number;
  /** Where a diagnostic would put it. */
  readonly at: Pick<Span, 'file' | 'line'> | undefined;
}

function readSeconds(value: unknown): number {
  if (typeof value !== 'number' || value < 0) throw new InputError(`${JSON.stringify(value)} is no number of seconds.`);
  return value;
}

/**
 * Reads the launch attribute `finding`. Its file is turned into a real path, so that it can be compared with a span's.
 */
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

/**
 * Whether a failure is at the finding's place. An address is exact even within macros, but a line is more likely to
 * survive an edit.
 */
function isAtPlace({ code, address, file, line }: FindingAttribute, failure: ObservedFailure): boolean {
  // Any failed expectation matches, since the finding points into the scenario and the run uses a copy of it.
  if (code === 'expectation') return true;
  if (address !== undefined) return address === failure.address;
  // The line at which these two happen is a matter of chance, and any edit may move it, so it is not compared.
  if (line === undefined || code === 'watchdog-reset' || code === 'stack-overflow') return true;
  return failure.at?.line === line - 1 && (file === undefined || file === failure.at.file);
}

export function isFinding(finding: FindingAttribute, failure: ObservedFailure): boolean {
  return failure.code === finding.code && failure.seconds >= (finding.seconds ?? 0) && isAtPlace(finding, failure);
}
