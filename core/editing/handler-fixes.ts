import {
  A,
  type Analysis,
  cellName,
  type Clobber,
  clobbersOf,
  CPU_REGISTERS,
  isReached,
  type ReachedNode,
  returns,
} from '../analysis';
import type { Statement } from '../assembler/assembly';
import { FIRST_REGISTER } from '../isa/memory-map';
import { hexLiteral } from '../text/numbers';
import type { Rebuildable } from './far-branches';
import { instructionsBefore, linesAbove, spelledAs } from './inserting';
import type { TextEdit } from './text-edit';

/** A change to try out before it is offered. */
export interface ProposedFix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
  /** The statements in front of which code is added. */
  readonly grown: readonly Statement[];
}

const FIRST_FREE_RAM = 0x84;

/**
 * The statement at an address, unless its line is in a macro or is assembled twice, where an edit would change other
 * code too.
 */
function ownStatement({ map }: Analysis, address: number): Statement | undefined {
  const statement = map.statementAt(address);
  return statement &&
    statement.origin?.kind !== 'macro' &&
    map.statementsOnLine(statement.file, statement.line).length === 1
    ? statement
    : undefined;
}

/** The handler's first instruction, if nothing but its vector leads there. */
function firstInstruction(analysis: Analysis, interrupt: number): Statement | undefined {
  const { vectors, reachable } = analysis.findings;
  const { start, slot } = vectors[interrupt];
  if (!isReached(start) || start === slot || analysis.findings.nodesAt(start.address).length > 1) return undefined;
  const isOwn = reachable.previous(start).every((before) => before === slot) && reachable.callersOf(start).length === 0;
  return isOwn ? ownStatement(analysis, start.address) : undefined;
}

/** The highest bytes of RAM that have no name, and that nothing touches but a loop that clears them at reset. */
function freeBytes({ findings, assembly }: Analysis): number[] {
  const { reachable, accesses } = findings;
  const onlyClears = (node: ReachedNode): boolean =>
    node.instruction.data === undefined && node.facts.mayFire === 0 && accesses.valuesOf(node, 'result').join() === '0';
  // Ignore reads through a pointer that may go anywhere, since the clobbered register itself can be the reason for
  // that.
  const readsAnywhere = (node: ReachedNode): boolean =>
    node.instruction.form.access === 'read' &&
    accesses.addressesOf(node).some((address) => !findings.layout.isRam(address));
  const used = new Set([
    ...assembly.symbols.filter(({ kind }) => kind === 'variable').map(({ value }) => value),
    ...reachable.nodes.flatMap((node) => (onlyClears(node) || readsAnywhere(node) ? [] : accesses.addressesOf(node))),
  ]);
  return Array.from({ length: FIRST_REGISTER - FIRST_FREE_RAM }, (_, offset) => FIRST_REGISTER - 1 - offset).filter(
    (address) => !used.has(address),
  );
}

function freeName({ assembly }: Analysis, wanted: string): string {
  let name = wanted;
  for (let number = 2; assembly.lookup(name); number++) name = `${wanted}${number}`;
  return name;
}

/**
 * Edits that run `code` before each RETI of one handler. Undefined if a RETI is shared so that the code would run for
 * others too.
 */
function beforeReturns(
  program: Rebuildable,
  analysis: Analysis,
  interrupt: number,
  code: readonly string[],
): { edit: TextEdit; statement: Statement }[] | undefined {
  const { survey } = analysis;
  const bodies = survey.vectors.map(({ slot }) => survey.bodyOf(slot ? [slot] : []));
  const others = analysis.routines.filter(({ kind }) => kind !== 'handler').map(({ entry }) => survey.bodyOf([entry]));
  const body = bodies[interrupt];
  const isShared = (address: number): boolean =>
    [...bodies, ...others].some((other) => other !== body && [...other].some((node) => node.address === address));
  const edits = [...body].filter(returns).map((reti) => {
    const statement = ownStatement(analysis, reti.address);
    if (!statement) return undefined;
    if (!isShared(reti.address)) return { statement, edit: instructionsBefore(program, statement, code) };
    // Other vectors jump to this RETI. If this handler only falls into it, the code can go above the RETI's label.
    const ways = [...body].filter((node) => survey.next(node).includes(reti));
    const onlyFalls =
      statement.syntax.label &&
      ways.every((node) => !node.successors?.targets.includes(reti) && !isShared(node.address));
    return onlyFalls
      ? {
          statement,
          edit: linesAbove(
            program,
            statement,
            code.map((line) => ` ${line}`),
          ),
        }
      : undefined;
  });
  return edits.every((edit) => edit !== undefined) ? edits : undefined;
}

function saveRegister(program: Rebuildable, analysis: Analysis, { interrupt, cell }: Clobber): ProposedFix | undefined {
  const first = firstInstruction(analysis, interrupt);
  if (!first || !CPU_REGISTERS.includes(cell)) return undefined;
  const name = cellName(analysis, cell);
  const changes = analysis.findings.handlers.get(interrupt)?.changes ?? [];
  const [slot] =
    [...changes].find(
      ([index, { from, isAlways }]) => cell === A && from === A && isAlways && !CPU_REGISTERS.includes(index),
    ) ?? [];
  const registers = slot !== undefined ? [] : cell === A ? ['a'] : ['a', name.toLowerCase()];
  const [bytes, names] = [
    freeBytes(analysis),
    registers.map((register) => spelledAs(first, freeName(analysis, `save_${register}`))),
  ];
  const [ld, a, other] = ['ld', 'a', name.toLowerCase()].map((word) => spelledAs(first, word));
  const throughA = registers.length > 1;
  const saves = [
    ...(slot === undefined ? [`${ld} ${names[0]},${a}`] : []),
    ...(throughA ? [`${ld} ${a},${other}`, `${ld} ${names[1]},${a}`] : []),
  ];
  const restores = [
    ...(throughA ? [`${ld} ${a},${names[1]}`, `${ld} ${other},${a}`] : []),
    `${ld} ${a},${slot === undefined ? names[0] : cellName(analysis, slot)}`,
  ];
  const exits = beforeReturns(program, analysis, interrupt, restores);
  const definitionPlace = analysis.assembly.symbols.find(
    ({ kind, value = 0, statement }) =>
      kind === 'variable' && value >= FIRST_FREE_RAM && value < FIRST_REGISTER && statement && !statement.origin,
  )?.statement;
  if (!exits || bytes.length < names.length) return undefined;
  const definitions = names.map(
    (one, index) => `${one.padEnd(7)} ${spelledAs(first, `.def ${hexLiteral(bytes[index])}`)}`,
  );
  const above =
    definitionPlace ?? analysis.assembly.statements.find(({ origin, kind }) => !origin && kind !== 'blank') ?? first;
  return {
    title: slot === undefined ? `Save ${name} in the handler` : `Restore ${name} before reti`,
    edits: [
      ...(saves.length > 0 ? [linesAbove(program, above, definitions), instructionsBefore(program, first, saves)] : []),
      ...exits.map(({ edit }) => edit),
    ],
    grown: [first, ...exits.map(({ statement }) => statement)],
  };
}

/** The fixes for a `handler-clobber` on the instruction at this address. */
export function clobberFixes(program: Rebuildable, analysis: Analysis, address: number): ProposedFix[] {
  return clobbersOf(analysis.findings)
    .filter(({ write, saves }) => write.address === address && saves === undefined)
    .flatMap((clobber) => saveRegister(program, analysis, clobber) ?? []);
}

/**
 * The fixes for a `flag-not-cleared` on the RETI at this address. Only TMZ has one, since clearing EOC has side
 * effects.
 */
export function requestFixes(program: Rebuildable, analysis: Analysis, address: number): ProposedFix[] {
  const { vectors, sources, reachable, layout } = analysis.findings;
  const { tscr, interrupt } = layout.device.timers[0];
  const first = firstInstruction(analysis, interrupt);
  const met = sources.filter((source) => source.interrupt === interrupt);
  const isOfHandler = [...reachable.from([vectors[interrupt].slot])].some((node) => node.address === address);
  if (!first || !isOfHandler || met.length !== 1 || met[0].enable?.register !== tscr) return [];
  const register =
    analysis.assembly.symbols.find(({ kind, value }) => kind === 'variable' && value === tscr)?.name ??
    spelledAs(first, 'tscr');
  const edit = instructionsBefore(program, first, [`${spelledAs(first, 'res')} 7,${register}`]);
  return [{ title: 'Clear TMZ at the start of the handler', edits: [edit], grown: [first] }];
}
