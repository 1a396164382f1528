import { dataKindAt, registerAt } from '../devices/data-space';
import type { Device } from '../devices/device';
import { bitName } from '../devices/names';
import { type Program } from '../program/program';
import { isPaged } from '../image/fetch';
import type { Instruction } from '../isa/decode';
import {
  INTERRUPT_VECTORS,
  MAX_ROM_SIZE,
  PAGE_SIZE,
  pageOf,
  programAddress,
  RESET_VECTOR,
  VECTORS_START,
  WINDOW_SIZE,
} from '../isa/memory-map';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../isa/registers';
import { hex, hexBytes, hexDigits, hexLiteral } from '../text/numbers';
import { dataLine } from './data-text';
import { instructionText, type OperandNames } from './instruction-text';
import { targetLabel, traceCode, type TracedCode } from './trace-code';

function sourceLine(label: string, text: string, comment?: string): string {
  const code = `${label.padEnd(9)} ${text}`;
  return comment ? `${code.padEnd(33)} ; ${comment}` : code;
}

function vectorComment(device: Device, address: number): string {
  const number = INTERRUPT_VECTORS.indexOf(address);
  if (number >= 0) return `vector #${number}: ${device.interruptSources[number].join(', ')}`;
  return address === RESET_VECTOR ? 'reset vector' : '';
}

class Disassembler {
  private readonly traced: TracedCode;
  private readonly labels: Map<number, string>;
  /** The names in use. The source defines them itself, so that it needs no include. */
  private readonly addresses = new Map<number, string>(REGISTER_NAMES.map((name) => [REGISTER_ADDRESS[name], name]));
  private readonly bits = new Map<string, number>();
  private readonly paged: boolean;

  constructor(private readonly program: Program) {
    this.traced = traceCode(program);
    this.labels = new Map(this.traced.labels);
    this.paged = isPaged(program.image);
    for (const instruction of this.traced.instructions.values()) {
      const window = this.windowOf(instruction);
      if (window !== undefined) this.labels.set(window, `data_${hexDigits(window, 3)}`);
    }
  }

  text(): string {
    const body = this.body();
    const addresses = [...this.addresses].sort(([left], [right]) => left - right);
    return [
      ...this.header(),
      '',
      ...addresses.map(([address, name]) =>
        sourceLine(name, `.def ${hexLiteral(address)}`, registerAt(this.program.device, address)?.description),
      ),
      ...[...this.bits].map(([name, bit]) => sourceLine(name, `.equ ${bit}`)),
      ...body,
      '',
    ].join('\n');
  }

  private header(): string[] {
    const { device, image } = this.program;
    const [first, last] = [image.written.indexOf(1), image.written.lastIndexOf(1)];
    const fits = first < 0 || (first >= device.rom.start && last < device.rom.end);
    const choice = fits
      ? sourceLine('', `.vers "${device.name.toLowerCase()}"`)
      : `; No .vers: the image (${hex(first, 3)}-${hex(last, 3)}) does not fit the ROM of the ${device.name}.`;
    return [
      '; Disassembled by following the code from the vectors. What no path reaches is shown as data.',
      choice,
      ...(this.paged ? [sourceLine('', '.pp_on')] : []),
      sourceLine('', '.w_on'),
    ];
  }

  private body(): string[] {
    const { written } = this.program.image;
    const lines: string[] = [];
    let expected = -1;
    for (let address = written.indexOf(1); address >= 0; address = written.indexOf(1, expected)) {
      const newPage = this.paged && (expected < 0 || pageOf(address) !== pageOf(expected - 1));
      if (newPage) lines.push('', sourceLine('', `.section ${pageOf(address)}`));
      if (address !== expected || newPage)
        lines.push(
          ...(newPage ? [] : ['']),
          sourceLine('', `.org ${hexLiteral(this.paged ? address % PAGE_SIZE : address, 3)}`),
        );
      else if (/^(?!loc)./.test(this.labels.get(address) ?? '')) lines.push('');
      const instruction = this.traced.instructions.get(address);
      const { size, text, comment } = instruction
        ? this.instructionLine(address, instruction)
        : { ...dataLine(this.dataFrom(address)), comment: '' };
      lines.push(sourceLine(this.labels.get(address) ?? '', text, `${hexDigits(address, 4)}  ${comment}`.trimEnd()));
      expected = address + size;
    }
    return lines;
  }

  /** Data runs to the next instruction, label, gap or page, and never into the vectors. */
  private dataFrom(start: number): Uint8Array {
    const { image } = this.program;
    const limit = Math.min(
      start + WINDOW_SIZE,
      (pageOf(start) + 1) * PAGE_SIZE,
      start < VECTORS_START ? VECTORS_START : MAX_ROM_SIZE,
    );
    let end = start + 1;
    while (end < limit && image.written[end] && !this.traced.instructions.has(end) && !this.labels.has(end)) end++;
    return image.bytes.subarray(start, end);
  }

  private instructionLine(address: number, instruction: Instruction): { size: number; text: string; comment: string } {
    const { device, image } = this.program;
    const { size } = instruction.form;
    const names: OperandNames = {
      data: (data) => this.dataName(data),
      bit: (data, bit) => {
        const name = bitName(device, data, bit);
        if (name) this.bits.set(name, bit);
        return name;
      },
      target: () => targetLabel(this.traced, address),
      immediate: () => {
        const window = this.windowOf(instruction);
        return window === undefined ? undefined : `${this.labels.get(window)}.w`;
      },
    };
    const comment = `${hexBytes(image.bytes.subarray(address, address + size)).padEnd(8)}  ${vectorComment(device, address)}`;
    return { size, text: instructionText(instruction, programAddress(address), names), comment };
  }

  private dataName(address: number): string {
    const { device } = this.program;
    const kind = dataKindAt(device, address);
    const name =
      registerAt(device, address)?.name.toLowerCase() ??
      `${kind === 'missing' || kind === 'unmapped' ? 'io' : kind}_${hexDigits(address)}`;
    this.addresses.set(address, name);
    return name;
  }

  /** The address of the data that a write to DRWR brings into view. */
  private windowOf({ data, immediate }: Instruction): number | undefined {
    if (data !== this.program.device.drwr || immediate === undefined) return undefined;
    const address = immediate * WINDOW_SIZE;
    const isCode = [0, 1, 2].some((back) => (this.traced.instructions.get(address - back)?.form.size ?? 0) > back);
    return this.program.image.written[address] && !isCode ? address : undefined;
  }
}

/** Source that builds back to exactly this image. */
export function disassemble(program: Program): string {
  return new Disassembler(program).text();
}
