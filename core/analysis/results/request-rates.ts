import type { HardwareEvent, InterruptSource, Port } from '../../devices/device';
import { interruptName } from '../../devices/names';
import { clockRatio } from '../../devices/peripherals/clock-divider';
import { pinsOf } from '../../devices/pins';
import { takenAt } from '../../isa/form';
import { valuesOf } from '../domain/cell';
import { A } from '../domain/layout';
import type { ReachedNode } from '../graph/graph';
import type { HandlerAnalysis } from '../interpreter/handlers';
import { cyclesWithin } from '../timing';
import type { Doubt } from './doubts';
import type { Evidence } from './evidence';

/** The most requests in so many cycles between two feeds, given how often each handler runs in them. */
export type RequestBound = (cycles: number, runs: readonly number[]) => number;

/** One request may stand from before, and another may come at the very start. */
const AT_START = 2;

const every =
  (period: number): RequestBound =>
  (cycles) =>
    Math.floor(cycles / period) + AT_START;
const sumOf =
  (bounds: readonly RequestBound[]): RequestBound =>
  (cycles, runs) =>
    bounds.reduce((sum, bound) => sum + bound(cycles, runs), 0);

/** How often each handler can be entered: by an `@every`, by the periods of its sources, or by what starts them. */
export class RequestRates {
  /** The events whose times have gone into a bound. */
  readonly reliedOn = new Set<HardwareEvent>();
  private readonly bodies: ReadonlyMap<number, ReadonlySet<ReachedNode>>;

  constructor(private readonly evidence: Evidence) {
    const { interpreter, reachable } = evidence;
    this.bodies = new Map([...interpreter.handlers].map(([number, { slot }]) => [number, reachable.from([slot])]));
  }

  /** `the handler tick of interrupt #3 (timer)`, with its first line. */
  nameOf({ number, slot }: HandlerAnalysis): { name: string; address: number } {
    const { interpreter, labelAt } = this.evidence;
    const { address } = interpreter.vectors[number].start ?? slot;
    const label = labelAt(address);
    return {
      name: `the handler ${label ? `${label} ` : ''}of ${interruptName(interpreter.semantics.layout.device, number)}`,
      address,
    };
  }

  of(handler: HandlerAnalysis): RequestBound | Doubt {
    const { interpreter, rates, accesses } = this.evidence;
    const { enables, layout, hertz } = interpreter.semantics;
    const seconds = Math.max(
      0,
      ...rates.filter(({ interrupt }) => interrupt === handler.number).map(({ claim }) => claim.seconds),
    );
    const ratio = Math.max(1, ...accesses.valuesWritten(accesses.writersOf(layout.device.oscr)).map(clockRatio));
    // A run allows one clock for rounding.
    const claimed = cyclesWithin((seconds * hertz) / ratio - 1);
    const sources = [...enables.possible].filter(({ interrupt }) => interrupt === handler.number);
    // A handler that never clears its flag is entered again at once, whatever is claimed.
    const neverCleared = sources.find((source) => enables.met.has(source) && handler.fates.get(source) === 'left');
    if (neverCleared?.event) return this.leavesFlag(handler, neverCleared.event);
    if (claimed > 0) return every(claimed);
    if (enables.hasUnknownSource(handler.number)) return this.withoutRate(handler, 'can be entered at any rate');
    const bounds = sources.map((source) => this.ofSource(handler, source, sources.length > 1));
    return (
      bounds.find((bound) => typeof bound !== 'function') ??
      sumOf(bounds.filter((bound) => typeof bound === 'function'))
    );
  }

  private withoutRate(handler: HandlerAnalysis, fault: string): Doubt {
    const { name, address } = this.nameOf(handler);
    return {
      text: `${name} ${fault}`,
      address,
      advice: 'Say with @every how often it can come at most.',
      annotation: 'every',
    };
  }

  private leavesFlag(handler: HandlerAnalysis, { flag }: HardwareEvent): Doubt {
    const { name, address } = this.nameOf(handler);
    return { text: `${name} may leave ${flag.name} set`, address, advice: 'Clear the flag on every path.' };
  }

  private ofSource(handler: HandlerAnalysis, source: InterruptSource, isShared: boolean): RequestBound | Doubt {
    const { event, port, armedBy } = source;
    if (port)
      return this.evidence.interpreter.semantics.enables.livePorts.has(port)
        ? this.ofLivePort(handler, source, port)
        : () => 1;
    const fate = handler.fates.get(source);
    if (event && fate !== 'cleared' && fate !== 'disabled') return this.leavesFlag(handler, event);
    const bound = event
      ? this.ofEvent(handler, source, event, isShared)
      : this.perWrite(this.writers([armedBy]), every(Infinity));
    return bound ?? this.withoutRate(handler, `can be entered at any rate by the ${source.name}`);
  }

  private ofLivePort(handler: HandlerAnalysis, source: InterruptSource, port: Port): Doubt {
    const { interpreter, accesses } = this.evidence;
    const writers = [port.or, port.ddr, port.dr]
      .flatMap((register) => accesses.writersOf(register))
      .filter(({ facts }) => facts.interruptPins);
    const pins = pinsOf({ ...port, pins: writers.reduce((all, { facts }) => all | facts.interruptPins, 0) });
    const names = pins.map(({ name }) => name).join(', ') || source.name;
    if (writers.length === 0 || interpreter.semantics.enables.met.has(source))
      return this.withoutRate(handler, `can be entered at any rate by ${names}`);
    return {
      text: `the interrupt of ${names} may be on after this write, and can then come at any rate`,
      address: writers[0].address,
      advice: 'Write constants to the port, in an order that never makes the pin an interrupt input.',
    };
  }

  private ofEvent(
    handler: HandlerAnalysis,
    source: InterruptSource,
    event: HardwareEvent,
    isShared: boolean,
  ): RequestBound | undefined {
    const { accesses } = this.evidence;
    const isOwn = (node: ReachedNode): boolean =>
      this.ownersOf(node).every((number) => number === handler.number) && node.context === 'handler';
    const writers = this.writers(event.registers);
    // What its own handler does to the flag is in its fate. That says nothing of an enable while the flag is set.
    const raising = writers.filter(
      (node) =>
        (!isOwn(node) && this.setsFlag(node, event)) ||
        ((isShared || !isOwn(node)) && this.reenables(node, handler, source)),
    );
    const rare = writers.filter((node) => !isOwn(node) && this.timesRun(node));
    const { job } = event;
    const starts = writers.filter(({ facts }, index) =>
      facts.cells.some((cell) => accesses.valuesWritten([writers[index]]).some((value) => job?.starts(cell, value))),
    );
    const bounds = [
      this.perWrite(raising, this.byPeriod(handler, event, writers, isShared)),
      // A write that comes seldom gives one more request, however soon it makes that come.
      this.perWrite(
        [...raising, ...rare],
        this.byPeriod(
          handler,
          event,
          writers.filter((node) => !rare.includes(node)),
          isShared,
        ),
      ),
      job && this.perWrite([...raising, ...starts], every(Infinity)),
    ].filter((bound) => bound !== undefined);
    return bounds.length > 0
      ? (cycles, runs): number => Math.min(...bounds.map((bound) => bound(cycles, runs)))
      : undefined;
  }

  private byPeriod(
    handler: HandlerAnalysis,
    event: HardwareEvent,
    writers: readonly ReachedNode[],
    isShared: boolean,
  ): RequestBound | undefined {
    const { interpreter, accesses } = this.evidence;
    const { sets, hertz } = interpreter.semantics;
    const added = this.addedToCounter(handler, event, isShared);
    const held = (register: number): number[] => [
      ...sets.members(valuesOf(handler.entry[register])),
      ...accesses.valuesWritten(this.writers([register])),
    ];
    const written = (register: number): readonly number[] =>
      added?.register === register
        ? added.values
        : accesses.valuesWritten(writers.filter(({ facts }) => facts.cells.includes(register)));
    const period = cyclesWithin(event.shortestPeriod?.(held, written, hertz) ?? 0);
    if (period === 0) return undefined;
    this.reliedOn.add(event);
    // After a very long delay the handler may add twice in one period.
    return added ? sumOf([every(period), (): number => 1]) : every(period);
  }

  /**
   * A handler that adds to TCR, once for each request, takes back the steps that it came late by. The period is then
   * what it adds, though the sum may be anything.
   */
  private addedToCounter(
    handler: HandlerAnalysis,
    { flag }: HardwareEvent,
    isShared: boolean,
  ): { register: number; values: readonly number[] } | undefined {
    const { interpreter, reachable, accesses } = this.evidence;
    const tcr = interpreter.semantics.layout.device.timers.find(({ tscr }) => tscr === flag.register)?.tcr;
    const [store, other] = this.writers([tcr]);
    if (tcr === undefined || !store || other || store.instruction.form.mnemonic !== 'ld' || !this.timesRun(store))
      return undefined;
    const line = [...reachable.straightBefore(store)];
    const servesFlag = line.some(({ instruction: { form, data, bit = 0 }, successors }, index) => {
      const whenSet = takenAt(form) ? successors?.targets.at(0) : successors?.following;
      return form.flow === 'branch' && data === flag.register && 1 << bit === flag.mask && whenSet === line[index - 1];
    });
    const isCleared = [...handler.fates].every(([{ event }, fate]) => event?.flag !== flag || fate === 'cleared');
    if (this.ownersOf(store).join() !== String(handler.number) || (isShared && !servesFlag) || !isCleared)
      return undefined;
    const [sum, load] = line.filter(
      (node) =>
        node.facts.callees.length > 0 || [accesses.of(node).writes, accesses.of(node).mayWrite].flat().includes(A),
    );
    const changesA = interpreter.semantics.interrupts.effects.changers[A] & store.facts.mayFire;
    if (!sum?.instruction.form.mnemonic.startsWith('add') || changesA) return undefined;
    if (sum.instruction.data === tcr) return { register: tcr, values: accesses.valuesOf(sum, 'a') };
    const { immediate } = sum.instruction;
    const loadsCounter =
      load?.instruction.form.mnemonic === 'ld' && load.instruction.data === tcr && sum.instruction.data !== A;
    return loadsCounter
      ? { register: tcr, values: immediate === undefined ? accesses.valuesOf(sum, 'operand') : [immediate] }
      : undefined;
  }

  /** Only a timer's flag can be set by a write: of 1 to TMZ, or of 0 to TCR. */
  private setsFlag(node: ReachedNode, { flag }: HardwareEvent): boolean {
    const timer = this.evidence.interpreter.semantics.layout.device.timers.find(({ tscr }) => tscr === flag.register);
    return (
      timer !== undefined &&
      (this.maySet(node, flag.register, flag.mask) || this.mayWrite(node, timer.tcr, (value) => value === 0))
    );
  }

  /** A flag that the handler leaves set asks again each time that its interrupt is enabled. */
  private reenables(node: ReachedNode, { fates }: HandlerAnalysis, source: InterruptSource): boolean {
    const { enable, event } = source;
    if (fates.get(source) !== 'disabled' || !enable || !this.maySet(node, enable.register, enable.mask)) return false;
    const { register } = enable;
    const readBack = this.evidence.interpreter.semantics.layout.device.registers.find(
      ({ address }) => address === register,
    )?.readBack;
    const keepsFlag = (value: number): boolean =>
      ((readBack?.afterWrite?.(value, 0xff) ?? value) & (event?.flag.mask ?? 0)) !== 0;
    return event?.flag.register !== register || this.mayWrite(node, register, keepsFlag);
  }

  /** SET and RES of another bit only write back what was there. */
  private maySet(node: ReachedNode, register: number, mask: number): boolean {
    const { bit } = node.instruction;
    return (bit === undefined || 1 << bit === mask) && this.mayWrite(node, register, (value) => (value & mask) !== 0);
  }

  private mayWrite(node: ReachedNode, register: number, isWanted: (value: number) => boolean): boolean {
    return node.facts.cells.includes(register) && this.evidence.accesses.valuesOf(node, 'result').some(isWanted);
  }

  /** `base`, and one more request each time that one of these instructions runs. */
  private perWrite(nodes: readonly ReachedNode[], base: RequestBound | undefined): RequestBound | undefined {
    const bounds = [base, ...[...new Set(nodes)].map((node) => this.timesRun(node))];
    return bounds.every((bound) => bound !== undefined) ? sumOf(bounds) : undefined;
  }

  /** Undefined if it can run twice between two feeds, or twice in one run of a handler. */
  private timesRun(node: ReachedNode): RequestBound | undefined {
    const { reachable, accesses, interpreter } = this.evidence;
    const { wdgr } = interpreter.semantics.layout.device;
    const sites = new Set([node]);
    for (const site of sites) for (const call of reachable.callsLeadingTo(site)) sites.add(call);
    const feeds = (other: ReachedNode): boolean =>
      other.context !== 'handler' && accesses.of(other).writes.includes(wdgr);
    if (
      reachable
        .from(
          [...sites].flatMap((site) => reachable.next(site)),
          feeds,
        )
        .has(node)
    )
      return undefined;
    const owners = this.ownersOf(node);
    return (_, runs) => (owners.length === 0 ? 1 : owners.reduce((sum, number) => sum + runs[number] + 1, 0));
  }

  private ownersOf(node: ReachedNode): number[] {
    return [...this.bodies].filter(([, body]) => body.has(node)).map(([number]) => number);
  }

  /** What reset writes can only bring the first request forward. */
  private writers(registers: readonly (number | undefined)[]): ReachedNode[] {
    return [...new Set(registers.flatMap((register) => this.evidence.accesses.writersOf(register)))].filter(
      ({ facts }) => facts.runsAfterReset,
    );
  }
}
