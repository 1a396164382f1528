import type { Command } from 'commander';
import { buildReport, formatReport } from '../../core/output/report';
import { clockOption, sourceCommand, type SourceFlags } from '../options';
import { buildSource } from '../sources';
import { printJson, showPath } from '../terminal';

function report(file: string, flags: SourceFlags & { json?: boolean; clock: number }): void {
  const analysis = buildSource(file, flags);
  if (!analysis) return flags.json ? printJson(null) : undefined;
  const figures = buildReport(analysis, showPath);
  if (flags.json) printJson(figures);
  else process.stdout.write(formatReport(figures, flags.clock));
}

export function addReportCommand(program: Command): void {
  sourceCommand(program, 'report <file>', 'Show ROM and RAM use, cycles by routine, and the worst stack depth.')
    .addOption(clockOption())
    .option('--json', 'print JSON')
    .action(report);
}
