import { statementSpan } from '../../core/assembler/source-map';
import type { Severity } from '../../core/diagnostics/codes';
import type { Machine } from '../../core/emulator/machine';
import type { Notice } from '../../core/emulator/notices';
import { describeInstruction } from '../../core/disassembler/describe-instruction';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../../core/isa/registers';
import { hex, hexDigits } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';
import type { Span } from '../../core/text/source-file';

export function severityOf({ kind }: Notice): Severity {
  return kind === 'illegal-opcode' ? 'error' : kind === 'not-modelled' ? 'info' : 'warning';
}

/** Formats a notice like a diagnostic, so that editors can jump to its line. */
export function noticeLine(machine: Machine, file: string, show: (file: string) => string, notice: Notice): string {
  const { kind, address, describe } = notice;
  const statement = machine.program.source?.statementAt(address);
  const place = statement
    ? `${show(statement.file)}:${statement.line + 1}:${statementSpan(statement).start + 1}`
    : `${file}:${hex(address, 3)}`;
  return `${place}: ${severityOf(notice)}: ${describe()} (at ${formatDuration(machine.seconds)}) [${kind}]`;
}

export function failureLine(machine: Machine, show: (file: string) => string, at: Span, message: string): string {
  return `${show(at.file)}:${at.line + 1}:${at.start + 1}: warning: ${message} (at ${formatDuration(machine.seconds)}) [assertion]`;
}

/** One line for each instruction: the cycle at which it began, and the registers after it. */
export class Tracer {
  private text = '';
  private readonly listings = new Map<number, string>();

  constructor(private readonly machine: Machine) {}

  executed(address: number): void {
    const { cpu, data, instructionStart, program } = this.machine;
    const listing =
      this.listings.get(address) ??
      `${hexDigits(address, 4)}  ${(program.source?.labelAt(address)?.name ?? '').padEnd(10)} ${describeInstruction(program, program.image, address).padEnd(24)}`;
    this.listings.set(address, listing);
    const registers = REGISTER_NAMES.map(
      (name) => `${name.toUpperCase()}=${hexDigits(data.peek(REGISTER_ADDRESS[name]))}`,
    ).join(' ');
    this.text += `${String(instructionStart).padStart(10)}  ${listing} ${registers} Z=${cpu.z} C=${cpu.c}\n`;
  }

  note(text: string): void {
    this.text += `${''.padStart(10)}  -- ${text}\n`;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}

const PROGRESS_DELAY_MS = 500;

/** One line that rewrites itself, on a terminal only, and only once a run has taken a while. */
export class ProgressLine {
  private nextAt = performance.now() + PROGRESS_DELAY_MS;
  private shown = false;

  update(seconds: number, share: number): void {
    if (!process.stderr.isTTY || performance.now() < this.nextAt) return;
    this.nextAt = performance.now() + 100;
    this.shown = true;
    process.stderr.write(`\r\x1b[K${Math.floor(100 * share)}%, ${formatDuration(seconds)} emulated. Ctrl+C stops.`);
  }

  clear(): void {
    if (this.shown) process.stderr.write('\r\x1b[K');
    this.shown = false;
  }
}
