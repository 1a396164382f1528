import type { Command } from 'commander';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import { buildReport } from '../../core/output/report';
import { formatReport } from '../../core/output/report-text';
import { romPlaceOf } from '../image-places';
import { baseOption, clockOption, sourceCommand, type SourceFlags, watchdogOption } from '../options';
import { chooseProgram, loadSource } from '../sources';
import { printJson } from '../terminal';

function report(file: string | undefined, flags: SourceFlags & { json?: boolean }): void {
  const { setup, analysis, diagnostics, show, place } = loadSource(chooseProgram(file, flags), flags);
  if (hasErrors(diagnostics)) return flags.json ? printJson(null) : undefined;
  const figures = buildReport(analysis, show, place && ((span) => romPlaceOf(analysis.map, span)));
  if (flags.json) printJson(figures);
  else
    process.stdout.write(
      formatReport(figures, setup.clock, process.stdout.isTTY ? process.stdout.columns - 1 : undefined),
    );
}

export function addReportCommand(program: Command): void {
  sourceCommand(
    program,
    'report [file]',
    'Show ROM and RAM use, the worst stack depth, the watchdog, and the time of each routine.',
  )
    .addOption(baseOption())
    .addOption(clockOption())
    .addOption(watchdogOption())
    .option('--json', 'print JSON')
    .action(report);
}
