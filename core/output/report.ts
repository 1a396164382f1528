import type { Analysis } from '../analysis/analysis';
import type { CycleBounds } from '../analysis/flow/cycles';
import { instructionOf } from '../analysis/flow/source-code';
import { describeCycles, type Routine, routinesOf } from '../analysis/routines';
import { describeLevel } from '../analysis/rules/stack-depth';
import { stackCaveat } from '../analysis/stack-usage';
import type { Assembly } from '../assembler/assembly';
import { dataKindAt } from '../devices/data-space';
import { romCapacity } from '../image/binary';
import { programmedSize } from '../image/rom-image';
import { BANK_SIZE } from '../isa/memory-map';
import { REGISTER_ADDRESS } from '../isa/registers';
import { hex } from '../text/numbers';
import { formatFrequency } from '../text/quantities';
import { alignColumns } from './table';

export interface Usage {
  readonly used: number;
  readonly size: number;
}

/** The JSON of `st6 report`. Null stands for "has no bound". */
export interface Report {
  readonly device: string;
  readonly rom: Usage;
  readonly ram: Usage;
  readonly stackDepth: number | null;
  readonly stackLevels: number;
  /** A handler may run a RETI before it ends. `stackDepth` does not count what can happen then. */
  readonly handlersNest: boolean;
  /** Where PRPR is not known, the figures take a jump to lead to its label's page. */
  readonly guessesPage: boolean;
  readonly stackChain: readonly { readonly step: string; readonly file?: string; readonly line?: number }[];
  readonly routines: readonly (Pick<Routine, 'name' | 'kind' | 'address' | 'bytes'> & {
    readonly stackDepth: number | null;
    readonly leastCycles: number | null;
    readonly mostCycles: number | null;
    readonly unbounded: CycleBounds['unbounded'] | null;
  })[];
}

export function romUsage({ image, device }: Assembly): Usage {
  return { used: programmedSize(image), size: romCapacity(image, device) };
}

/** Bytes that the program names or addresses directly. X, Y, V and W are left out, as is what only a pointer reaches. */
function ramUsage({ device, symbols, statements }: Assembly): Usage {
  const isRam = (address: number | undefined): address is number =>
    address !== undefined &&
    !Object.values(REGISTER_ADDRESS).includes(address) &&
    ['ram', 'bank'].includes(dataKindAt(device, address));
  const variables = symbols.filter(({ kind, value }) => kind === 'variable' && isRam(value));
  const named = new Set(variables.map(({ value }) => value));
  const direct = statements
    .filter(({ kind }) => kind === 'instruction')
    .map((statement) => instructionOf(statement).data);
  const used = new Set([
    ...variables.map(({ value, bank }) => `${bank}:${value}`),
    ...direct.filter((address) => isRam(address) && !named.has(address)),
  ]);
  const plain = device.ram.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  return { used: used.size, size: plain - 4 + BANK_SIZE * device.banks.filter(({ kind }) => kind === 'ram').length };
}

const finite = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? value : null;

export function buildReport(analysis: Analysis, showPath: (path: string) => string): Report {
  const { assembly, stack, reentry, map } = analysis;
  return {
    device: assembly.device.name,
    rom: romUsage(assembly),
    ram: ramUsage(assembly),
    stackDepth: reentry?.isCertain ? null : finite(stack.depth),
    stackLevels: assembly.device.core.stackLevels,
    handlersNest: reentry !== undefined,
    guessesPage: analysis.guessesPage,
    stackChain: stack.chain.map((level) => {
      const statement = map.statementAt(level.node.address);
      return {
        step: describeLevel(analysis, level),
        file: statement && showPath(statement.file),
        line: statement && statement.line + 1,
      };
    }),
    routines: routinesOf(analysis).map(({ name, kind, address, bytes, depth, cycles }) => ({
      name,
      kind,
      address,
      bytes,
      stackDepth: finite(depth),
      leastCycles: finite(cycles.least),
      mostCycles: finite(cycles.most),
      unbounded: cycles.unbounded ?? null,
    })),
  };
}

export function describeUsage({ used, size }: Usage): string {
  return `${used} of ${size} bytes (${Math.round((100 * used) / size)}%)`;
}

export function formatReport(report: Report, hertz: number): string {
  const routines = report.routines.map(
    ({ name, kind, address, bytes, stackDepth, leastCycles, mostCycles, unbounded }) => {
      const cycles = describeCycles(
        { least: leastCycles ?? undefined, most: mostCycles ?? undefined, unbounded: unbounded ?? undefined },
        hertz,
      );
      return [
        kind === 'routine' || kind === name ? name : `${name} (${kind})`,
        hex(address, 3),
        bytes,
        stackDepth ?? 'any',
        cycles,
      ];
    },
  );
  const caveat = stackCaveat(report.handlersNest, report.guessesPage);
  return [
    `Device  ${report.device}`,
    `ROM     ${describeUsage(report.rom)}`,
    `RAM     ${describeUsage(report.ram)}`,
    `Stack   ${report.stackDepth ?? 'no bound: any number'} of ${report.stackLevels} levels${caveat && report.stackDepth !== null ? `, ${caveat}` : ''}`,
    ...alignColumns(
      report.stackChain.map(({ step, file, line }, index) => [index + 1, step, file ? `${file}:${line}` : '']),
    ).map((line) => `        ${line}`),
    '',
    ...alignColumns([['Routine', 'Address', 'Bytes', 'Stack', `Time at ${formatFrequency(hertz)}`], ...routines]),
    '',
  ].join('\n');
}
