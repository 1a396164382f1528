import { inRanges } from '../../devices/data-space';
import type { Device } from '../../devices/device';
import type { DiagnosticCode } from '../../diagnostics/codes';
import type { Details } from '../../diagnostics/reporter';
import { applyFill, emptyImage, type RomImage } from '../../image/rom-image';
import { MAX_ROM_SIZE } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { Statement } from '../assembly';
import type { AssemblyContext, StatementBlock } from '../context';
import { MAKE_ROOM } from '../directives/guards';
import { statementSpan } from '../source-map';

interface Misfit {
  readonly code: DiagnosticCode;
  readonly message: string;
  readonly details?: Details;
}

function rangeMisfit(
  { name, rom }: Device,
  statement: Statement,
  { section, end }: StatementBlock,
): Misfit | undefined {
  const first = statement.address;
  const last = first + statement.size - 1;
  const at = (address: number): string => hex(address, 3);
  if (first < rom.start || last >= rom.end) {
    const outside = `${at(first < rom.start ? first : Math.max(first, rom.end))} is outside the ROM of the ${name}, ${at(rom.start)}-${at(rom.end - 1)}.`;
    if (last < rom.end && !rom.startConfirmed)
      return { code: 'rom-range', message: `${outside} That limit is unconfirmed.`, details: { severity: 'warning' } };
    return {
      code: 'rom-range',
      message: first === 0 ? `${outside} Start the code with .org ${hex(rom.start, 4).toLowerCase()}.` : outside,
    };
  }
  if (last >= end) {
    // Page 1 follows page 0 in the address space, so this overflow still runs, and is only a warning.
    if (section === 0)
      return { code: 'page-crossing', message: 'Section 0 is full: this runs on into section 1 at 800h.' };
    return {
      code: 'rom-range',
      message: `${section === undefined ? 'The page' : `Section ${section}`} is full: this runs past ${at(end - 1)}.`,
    };
  }
  if (last < (rom.reserved[0]?.first ?? Infinity)) return undefined;
  for (let address = first; address <= last; address++) {
    if (inRanges(rom.reserved, address))
      return {
        code: 'reserved-rom',
        message: `${at(address)} is reserved on ROM and OTP devices; only EPROM devices can use it.`,
      };
  }
  return undefined;
}

function overlap({ hasGuards }: AssemblyContext, earlier: Statement, address: number): Misfit {
  const related = [{ span: statementSpan(earlier), message: `${hex(address, 3)} is first used here` }];
  const message = `ROM address ${hex(address, 3)} is already in use.${hasGuards ? ` ${MAKE_ROOM}` : ''}`;
  return { code: 'overlap', message, details: { related } };
}

/** Writes the statements' bytes, and reports those that do not fit: once for each run of consecutive statements. */
export function fillRom(context: AssemblyContext): RomImage {
  const image = emptyImage();
  const owners = new Int32Array(MAX_ROM_SIZE).fill(-1);
  let run: { code: DiagnosticCode; severity: string | undefined; end: number } | undefined;
  const fill = (statement: Statement, placement: StatementBlock): void => {
    const { address, size, bytes } = statement;
    if (size === 0) return;
    let clash: Misfit | undefined;
    for (let at = address; at < address + size && at < MAX_ROM_SIZE; at++) {
      if (owners[at] >= 0) clash ??= overlap(context, context.statements[owners[at]], at);
      else owners[at] = statement.index;
      if (bytes.length > 0) [image.bytes[at], image.written[at]] = [bytes[at - address], 1];
    }
    const misfit = clash ?? rangeMisfit(context.device, statement, placement);
    if (!misfit) return;
    const { code, message, details } = misfit;
    const continues = run?.code === code && run.severity === details?.severity && run.end === address;
    if (!continues) context.report.add(code, statement, statementSpan(statement), message, details);
    run = { code, severity: details?.severity, end: address + size };
  };
  for (const placement of context.placements) for (const statement of placement.statements) fill(statement, placement);
  for (const range of context.fills) applyFill(image, range);
  return image;
}
