import { parentPort, workerData } from 'node:worker_threads';
import { type Command, Option } from 'commander';
import { Analysis } from '../../core/analysis';
import { readInteger } from '../../core/assembler/options';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import { Campaign } from '../../core/exploration/campaign';
import { SIGNATURE } from '../../core/exploration/finding-file';
import { factsOf } from '../../core/exploration/program-facts';
import type { ExplorationEvent, ReportedFinding } from '../../core/exploration/report';
import { Searcher } from '../../core/exploration/searcher';
import { settingOf } from '../../core/exploration/setting';
import { crcOf } from '../../core/image/crc';
import { entryNote } from '../../core/program/program';
import { formatLcov } from '../../core/testing/test-report';
import { InputError } from '../../core/text/input-error';
import { findingsBeside, FindingsFolder } from '../../platform/findings-folder';
import { isImageFile } from '../../platform/image-file';
import { assembleListing } from '../../platform/load-program';
import { type BoardFlags, type SourceOrImage, loadQuietly, withBoard } from '../explore/firmware';
import { findingLines, FindingReporter } from '../explore/reporter';
import { neverReached, summaryOf } from '../explore/summary';
import { MOST_THREADS, serveJobs, type ThreadData, ThreadPool, usualThreads } from '../explore/threads';
import {
  baseOption,
  clockOption,
  flagReader,
  secondsFlag,
  sourceCommand,
  type SourceFlags,
  watchdogOption,
} from '../options';
import { checkOutputs, STANDARD_OUTPUT, writeOutputs } from '../outputs';
import { CIRCUIT_OPTION } from '../run/parts';
import { ProgressLine } from '../run/reporting';
import { checkForRun, chooseProgram, type ChosenProgram, loadNotedImage, loadSource } from '../sources';
import {
  CANNOT_START,
  INTERRUPTED,
  printable,
  printError,
  printJson,
  printLine,
  PROGRAM_FAILED,
  showPath,
} from '../terminal';

interface ExploreFlags extends SourceFlags, BoardFlags {
  readonly time: number;
  readonly seed: number;
  readonly threads?: number;
  readonly out?: string;
  readonly lcov?: string;
  readonly json?: boolean;
  /** For the editor. The end of standard input then cancels, since Windows has no signal for that. */
  readonly events?: boolean;
}

const HOUR = 3600;
const EVENT_INTERVAL_MS = 200;

/** Undefined if the source has errors. An image comes with the analysis of its listing. */
function load(setup: ChosenProgram, flags: ExploreFlags): { loaded: SourceOrImage; analysis: Analysis } | undefined {
  if (isImageFile(setup.file)) {
    const program = loadNotedImage(setup);
    program.warnings?.forEach(printLine);
    return {
      loaded: program,
      analysis: new Analysis(assembleListing(showPath(setup.file), program, setup.clock), setup),
    };
  }
  const source = loadSource(setup, flags, (chosen) => checkForRun(chosen, flags));
  return hasErrors(source.diagnostics) ? undefined : { loaded: source, analysis: source.analysis };
}

function startSearcher(setup: ChosenProgram, flags: ExploreFlags, { facts, crc }: ThreadData): Searcher {
  const firmware = withBoard(loadQuietly(setup), setup, flags);
  if (crcOf(firmware.program.image.bytes) !== crc) throw new InputError(`${showPath(setup.file)} has changed.`);
  return new Searcher(settingOf({ ...firmware, facts }));
}

/** Runs it until it ends or is cancelled, and gives whether it came to its end. */
async function runCampaign(
  campaign: Campaign,
  pool: ThreadPool,
  flags: ExploreFlags,
  progress: ProgressLine,
): Promise<boolean> {
  const cancel = (): void => pool.close();
  process.once('SIGINT', cancel);
  if (flags.events) process.stdin.once('end', cancel).resume();
  const timer = setInterval(() => {
    const { seconds, coverage } = campaign;
    const share = seconds / flags.time;
    if (flags.events) printJson({ event: 'progress', share, seconds, coverage } satisfies ExplorationEvent);
    else progress.update(seconds, share);
  }, EVENT_INTERVAL_MS);
  try {
    const isWhole = await campaign.run();
    if (pool.failure) throw pool.failure;
    return isWhole;
  } finally {
    clearInterval(timer);
    progress.clear();
    pool.close();
    if (flags.events) process.stdin.destroy();
  }
}

async function explore(setup: ChosenProgram, flags: ExploreFlags): Promise<void> {
  if (flags.time === 0) throw new InputError('--time must be more than 0.');
  const program = load(setup, flags);
  if (!program) {
    // Status 1 says that there are findings.
    process.exitCode = CANNOT_START;
    return flags.json ? printJson(null) : undefined;
  }
  const { loaded, analysis } = program;
  const firmware = { ...withBoard(loaded, setup, flags), facts: factsOf(analysis) };
  const { inputs, facts } = firmware;
  const note = entryNote(firmware.program);
  if (note) printError(note);
  checkOutputs([flags.lcov, flags.json ? STANDARD_OUTPUT : undefined], inputs);
  const folder = new FindingsFolder(flags.out ?? findingsBeside(setup.file), SIGNATURE, inputs);
  const reporter = new FindingReporter(setup.file, analysis, 'show' in loaded ? loaded.show : undefined, folder);
  if (flags.lcov !== undefined || flags.events) reporter.saveListing();

  const progress = new ProgressLine();
  const findings: ReportedFinding[] = [];
  const threads = flags.threads ?? usualThreads(firmware.scenarios.flatMap((scenario) => scenario.inputs).length);
  const pool = new ThreadPool(threads, { facts, crc: crcOf(firmware.program.image.bytes) });
  const campaign = new Campaign(settingOf(firmware), pool, {
    seconds: flags.time,
    seed: flags.seed,
    found(found) {
      const finding = reporter.save(found);
      findings.push(finding);
      progress.clear();
      if (flags.events) printJson({ event: 'finding', finding } satisfies ExplorationEvent);
      else printLine(findingLines(finding));
    },
  });
  const isWhole = await runCampaign(campaign, pool, flags, progress);

  const report = { seed: flags.seed, seconds: campaign.seconds, coverage: campaign.coverage, findings };
  const [summary, files] = [summaryOf(report), reporter.coverageOf(campaign)];
  writeOutputs([[flags.lcov, () => formatLcov({ coverage: files })]], inputs);
  const missed = neverReached(
    analysis,
    facts.instructions.filter((address) => campaign.runs[address] === 0),
  );
  if (flags.events) printJson({ event: 'end', report, summary, files } satisfies ExplorationEvent);
  else if (flags.json) printJson(report);
  else
    (flags.lcov === STANDARD_OUTPUT ? process.stderr : process.stdout).write(
      printable(`${summary}\n${missed ? `${missed}\n` : ''}`),
    );
  if (!isWhole) printError('Interrupted. What was found is saved.');
  process.exitCode = !isWhole ? INTERRUPTED : findings.length > 0 ? PROGRAM_FAILED : 0;
}

export function addExploreCommand(program: Command): void {
  const count = (least: number, most: number): ((text: string, previous: unknown) => number) =>
    flagReader((text) => readInteger(text, least, most));
  sourceCommand(
    program,
    'explore [file]',
    'Search for inputs that make a source or a dump fail, and save each as a stimulus file.',
  )
    .addOption(
      new Option('--time <time>', 'the emulated time to search for').argParser(secondsFlag).default(HOUR, '1h'),
    )
    .option('--seed <number>', 'another seed gives another search', count(0, 0x7fffffff), 1)
    .option('--out <dir>', 'where to save the findings (default: NAME.findings)')
    .option(...CIRCUIT_OPTION)
    .option('--stimulus <file>', 'a run to start from; may be repeated', (file: string, previous: string[] = []) => [
      ...previous,
      file,
    ])
    .option('--lcov <file>', 'write what it reached as LCOV')
    .option('--threads <count>', `how many cores to use (default: all, up to ${MOST_THREADS})`, count(1, 16))
    .addOption(baseOption())
    .addOption(clockOption())
    .addOption(watchdogOption())
    .option('--json', 'print JSON')
    .addOption(new Option('--events').hideHelp())
    .action((file: string | undefined, flags: ExploreFlags) =>
      parentPort
        ? serveJobs(parentPort, () => startSearcher(chooseProgram(file, flags), flags, workerData as ThreadData))
        : explore(chooseProgram(file, flags), flags),
    );
}
