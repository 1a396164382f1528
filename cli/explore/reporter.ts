import path from 'node:path';
import type { Analysis } from '../../core/analysis';
import { statementSpan } from '../../core/assembler/source-map';
import type { Campaign } from '../../core/exploration/campaign';
import { SIGNATURE } from '../../core/exploration/finding-file';
import type { Finding } from '../../core/exploration/jobs';
import type { ReportedFinding, SourcePlace } from '../../core/exploration/report';
import { CoverageCounter, type FileCoverage } from '../../core/testing/coverage';
import { hex, hexDigits } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';
import type { Span } from '../../core/text/source-file';
import type { FindingsFolder } from '../../platform/findings-folder';
import { showPath } from '../terminal';

/** Saves findings, and gives them and the coverage in terms of the user's files. */
export class FindingReporter {
  private listing: string | undefined;

  /** For an image, `analysis` is that of its listing and `show` is undefined. */
  constructor(
    private readonly program: string,
    private readonly analysis: Analysis,
    private readonly show: ((file: string) => string) | undefined,
    private readonly folder: FindingsFolder,
  ) {}

  /** An image has no lines, so its coverage needs a listing on disk. */
  saveListing(): void {
    if (this.show) return;
    const { root, files } = this.analysis.assembly;
    const text = `${files.get(root)?.text}; ${SIGNATURE}.\n`;
    this.listing = showPath(this.folder.save(path.parse(this.program).name, '.asm', text));
  }

  save({ code, message, address, at, seconds, story, stimulus }: Finding): ReportedFinding {
    const placeIn = (file: string, { line, start }: Span): SourcePlace => ({ file, line: line + 1, column: start + 1 });
    const statement = this.analysis.map.statementAt(address);
    const shown = at && (code === 'expectation' ? at.file : this.show?.(at.file));
    return {
      code,
      message: `${message.replace(/\.?$/, '.')} ${story}`,
      ...(at && shown !== undefined ? placeIn(shown, at) : { file: showPath(this.program), line: null, column: null }),
      listing: this.listing && statement ? placeIn(this.listing, statementSpan(statement)) : undefined,
      ...{ address, seconds, inputs: story },
      stimulus: showPath(this.folder.save(`${code}-${hexDigits(address, 3)}`, '.stimulus.json', stimulus)),
    };
  }

  coverageOf({ runs, jumps }: Campaign): FileCoverage[] {
    const counter = new CoverageCounter(this.analysis.map);
    runs.forEach((count, address) => counter.add(address, count, jumps[address]));
    return counter
      .files()
      .map((covered) => ({ ...covered, file: this.listing ?? this.show?.(covered.file) ?? covered.file }));
  }
}

/** In the format of a diagnostic, so that editors can jump to it. */
export function findingLines({
  file,
  line,
  column,
  address,
  code,
  message,
  seconds,
  stimulus,
}: ReportedFinding): string {
  const place = line === null ? `${file}:${hex(address, 3)}` : `${file}:${line}:${column}`;
  return `${place}: warning: ${message} (at ${formatDuration(seconds)}) [${code}]\n  Replay it with --stimulus ${stimulus}`;
}
