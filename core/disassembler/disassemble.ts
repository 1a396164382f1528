import { dataKindAt, registerAt } from '../devices/data-space';
import type { Device } from '../devices/device';
import { checksumOf } from '../image/build-notes';
import { INTERRUPT_VECTORS, RESET_VECTOR } from '../isa/memory-map';
import { isRegisterName } from '../isa/registers';
import type { Program } from '../program/program';
import { InputError } from '../text/input-error';
import { codeAt } from './recovery/trace-code';
import { hex, hexBytes, hexDigits, hexLiteral } from '../text/numbers';
import { DEFAULT_CLOCK_HZ } from '../text/quantities';
import { hardwareSummary } from './comments/hardware';
import { RoutineComments } from './comments/routines';
import { characterOf, describeWrite } from './comments/values';
import { loopTimes } from './comments/loops';
import { commentLines, listOf } from './comments/wrap';
import { fittingDevices } from './fitting-devices';
import { OperandWriter } from './operands';
import { type Directive, ListingLayout } from './placement';
import type { Piece } from './recovery/pieces';
import { recover, type Recovery } from './recovery/recover';
import { guardsOf, safetySummary } from './guards';

export function sourceLine(label: string, text: string, comment?: string): string {
  const code = `${label.padEnd(9)} ${text}`;
  return comment ? `${code.padEnd(33)} ; ${comment}` : code;
}

/** How a listing starts. */
export const LISTING_MARK = 'Disassembled by following the code';

const directiveLine = ({ text, comment }: Directive): string => sourceLine('', text, comment);

export function vectorComment(device: Device, address: number): string | undefined {
  const number = INTERRUPT_VECTORS.indexOf(address);
  if (number >= 0) return `vector #${number}: ${device.interruptSources[number].join(', ')}`;
  return address === RESET_VECTOR ? 'reset vector' : undefined;
}

/** Every text has a label, whether or not anything names it. That is no fault of the user's. */
function withUnusedAllowed(lines: readonly string[]): string[] {
  const used = new Set(lines.flatMap((line) => line.replace(/^\w+|[;"].*/g, '').match(/\w+/g) ?? []));
  return lines.map((line) => {
    const name = /^\w+/.exec(line)?.[0];
    const isUnused = name !== undefined && !used.has(name) && !isRegisterName(name) && line.includes(' ; ');
    return isUnused ? `${line}  @allow unused-symbol` : line;
  });
}

class Listing {
  private readonly operands: OperandWriter;
  private readonly placement: ListingLayout;
  private readonly routines: RoutineComments;
  private readonly loops: ReadonlyMap<number, string>;

  constructor(
    private readonly recovery: Recovery,
    private readonly hertz: number,
  ) {
    this.operands = new OperandWriter(recovery);
    this.placement = new ListingLayout(recovery);
    this.routines = new RoutineComments(recovery, hertz);
    this.loops = loopTimes(recovery.code.findings, hertz);
  }

  text(): string {
    // The body comes first, since it finds out which names need a definition.
    const body = this.recovery.pieces.flatMap((piece, index, all) => this.linesOf(piece, all.at(index + 1)));
    const sections = [
      this.introduction(),
      safetySummary(this.recovery),
      hardwareSummary(this.recovery, this.hertz),
      this.settings(),
      this.definitions(),
    ];
    return withUnusedAllowed([...sections.flatMap((lines) => [...lines, '']).slice(0, -1), ...body, '']).join('\n');
  }

  private introduction(): string[] {
    const { device, image, optionBytes = [], isDeviceGuessed } = this.recovery.program;
    const fitting = device.generic || isDeviceGuessed ? fittingDevices(image).map(({ name }) => name) : [];
    return [
      `${LISTING_MARK} from the vectors. What no path reaches is shown as data.`,
      `The image has the checksum ${hex(checksumOf(image), 4)}. Comments give its addresses, bytes and first names.`,
      ...(optionBytes.length > 0
        ? [
            `The option bytes after the ROM were ${hexBytes(optionBytes)}. They are not built: set them in the programmer.`,
          ]
        : []),
      ...(fitting.length > 0
        ? [`Devices that fit, the likeliest first: ${listOf(fitting)}. Give one with --device.`]
        : []),
    ].flatMap(commentLines);
  }

  private settings(): string[] {
    const { program, pieces, filling } = this.recovery;
    const { name, rom } = program.device;
    const outside = pieces.find(({ address, size }) => address < rom.start || address + size > rom.end);
    const fills = filling.fills.map(({ first, last, pattern }) =>
      sourceLine(
        '',
        `.fill ${[hexLiteral(first, 3), hexLiteral(last, 3), ...pattern.map((byte) => hexLiteral(byte))].join(',')}`,
      ),
    );
    return [
      outside
        ? `; No .vers: the program uses ${hex(outside.address, 3)}, which does not fit the ROM of the ${name}.`
        : sourceLine('', `.vers "${name.toLowerCase()}"`),
      ...(this.placement.hasSections ? [sourceLine('', '.pp_on')] : []),
      sourceLine('', '.w_on'),
      ...(fills.length > 0 ? ['; What the image holds where the program has nothing:', ...fills] : []),
      ...guardsOf(this.recovery).map(directiveLine),
    ];
  }

  private definitions(): string[] {
    const { device } = this.recovery.program;
    const { addresses, bits } = this.operands;
    const usesOf = this.routines.variableUses(this.operands);
    const commentOn = (name: string, address: number): string | undefined =>
      ['ram', 'bank'].includes(dataKindAt(device, address)) && !isRegisterName(name)
        ? usesOf(name)
        : registerAt(device, address)?.description;
    return [
      ...[...addresses]
        .sort((left, right) => left[1] - right[1])
        .map(([name, address]) => sourceLine(name, `.def ${hexLiteral(address)}`, commentOn(name, address))),
      ...[...bits].map(([name, bit]) => sourceLine(name, `.equ ${bit}`)),
    ];
  }

  private linesOf(piece: Piece, next: Piece | undefined): string[] {
    const label = this.recovery.labels.get(piece.address) ?? '';
    const above = [...this.placement.before(piece).map(directiveLine), ...this.routines.headerAt(piece.address)];
    return [
      ...(above.length > 0 ? ['', ...above] : []),
      sourceLine(label, this.operands.textOf(piece), this.commentOn(piece)),
      ...this.placement.after(piece, next).map(directiveLine),
    ];
  }

  private commentOn({ address, size, instruction }: Piece): string {
    const { program, code, references } = this.recovery;
    if (!instruction) return hexDigits(address, 4);
    const meaning =
      vectorComment(program.device, address) ??
      this.routines.waitAt(address) ??
      describeWrite(code.findings, address, instruction, this.hertz) ??
      (references.has(address) ? undefined : characterOf(instruction));
    const bytes = hexBytes(program.image.bytes.subarray(address, address + size));
    return `${hexDigits(address, 4)}  ${bytes.padEnd(8)}  ${[meaning, this.loops.get(address)].filter(Boolean).join('; ')}`.trimEnd();
  }
}

/** Source that builds back to exactly this image. `hertz` is for the times in its comments, and `entries` start more code. */
export function disassemble(program: Program, hertz = DEFAULT_CLOCK_HZ, entries: readonly number[] = []): string {
  const wrong = entries.find((entry) => !codeAt(program.image, entry));
  if (wrong !== undefined) throw new InputError(`There is no instruction at ${hex(wrong, 3)} to follow.`);
  return new Listing(recover(program, hertz, { entries }), hertz).text();
}
