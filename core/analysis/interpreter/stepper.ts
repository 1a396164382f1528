import { accessFault } from '../../devices/data-space';
import { pointerOf, takenAt } from '../../isa/form';
import { programAddress } from '../../isa/memory-map';
import { type FlowNode, returns } from '../graph/graph';
import { isLoop, type Region } from '../graph/regions';
import { isNop } from '../graph/vectors';
import type { Loss, InstructionFacts } from '../graph/instruction-facts';
import { added, afterFeed, cyclesOf, either, exactly, inSequence, type Timing, unfedTiming } from '../timing';
import { ANY, EITHER, isSingle, type Operation } from '../domain/byte-sets';
import { cellOf, copyOf, ENTERED, entryValueOf, NO_PROVENANCE, provenanceOf, valuesOf } from '../domain/cell';
import { C, flagOf, MODE, ModeValue, Z } from '../domain/layout';
import type { Recent, State } from '../domain/state';
import { ResourceSummary, merge, type Pass, type TimedState } from './outcome';
import { overrunIn } from './overruns';
import type { Semantics } from './semantics';

const AFTER_RETI: Operation = {
  of: (mode) =>
    mode === ModeValue.NmiInInterrupt ? ModeValue.Interrupt : mode === ModeValue.Alone ? mode : ModeValue.Normal,
  widest: ANY,
};

const TIMES: readonly Timing[] = [0, 1, 2, 3, 4, 5].map((cycles) => unfedTiming(exactly(cycles)));
const WORK_TO_FORK = 2;
const WORK_TO_MERGE = 3;

const LONGEST_REMEMBERED = 100;

function older(recent: Recent, cycles: number, isOpen: boolean): Recent | undefined {
  const age = recent.age + cycles;
  return age > LONGEST_REMEMBERED ? undefined : { ...recent, age, mayBeInterrupted: recent.mayBeInterrupted || isOpen };
}

/** Carries paths over the instructions of one region, for one pass. Calls and inner loops are left to its owner. */
export class Stepper {
  /** By position: the paths that wait there. A loop can be entered at several of its nodes. */
  private readonly atNode: (TimedState | undefined)[];
  private atLoop: Map<FlowNode, TimedState> | undefined;
  private position = 0;

  constructor(
    private readonly semantics: Semantics,
    private readonly region: Region,
    private readonly pass: Pass,
  ) {
    this.atNode = new Array<undefined>(region.elements.length).fill(undefined);
  }

  /** Gives the position to start at. A turn of a tangle may start at any of its heads. */
  begin(start: FlowNode, path: TimedState): number {
    const { region } = this;
    const heads = isLoop(region) && region.tangledHeads && start === region.head ? region.tangledHeads : [];
    for (const head of heads) this.place(head, region.positions.get(head) ?? 0, this.fork(path));
    const position = region.positions.get(start) ?? 0;
    this.place(start, position, path);
    return position;
  }

  take(position: number): TimedState | undefined {
    this.position = position;
    return this.atNode[position];
  }

  takeEntries(position: number): [FlowNode, TimedState][] {
    const entries = [...(this.atLoop ?? [])].filter(([node]) => this.region.positions.get(node) === position);
    for (const [node] of entries) this.atLoop?.delete(node);
    return entries;
  }

  /** Takes the path over. `to` is undefined for a return. */
  send(to: FlowNode | undefined, path: TimedState): void {
    const { region, pass } = this;
    const position = to && region.positions.get(to);
    if (!to || position === undefined) pass.leave(this.semantics.sets, to, path);
    else if (isLoop(region) && (region.tangledHeads ? position <= this.position : to === region.head))
      pass.again = this.merged(pass.again, path);
    else this.place(to, position, path);
  }

  private place(node: FlowNode, position: number, path: TimedState): void {
    if (this.region.elements[position] === node) this.atNode[position] = this.merged(this.atNode[position], path);
    else (this.atLoop ??= new Map()).set(node, this.merged(this.atLoop.get(node), path));
  }

  /** Notes the arrival at an instruction and adds its time. Returns undefined if it cannot run after all. */
  arrive(node: FlowNode, path: TimedState): InstructionFacts | undefined {
    const { graph, budget, interrupts, pages } = this.semantics;
    const { state } = path;
    const facts = (interrupts.facts = graph.factsOf(node));
    budget.spend(1);
    facts.mayFire |= state.mayFire;
    facts.plainlyOn |= state.plainlyOn;
    this.pass.resources.depths.note(state.mayFire, state.plainlyOn);
    if (state.recent) state.recent = older(state.recent, node.instruction.form.cycles, state.mayFire !== 0);
    if (graph.isPaged && !pages.isVisible(state, node, facts))
      return void this.lose(node, facts, path, { kind: 'page', address: node.address, isCertain: true });
    path.timing = inSequence(path.timing, TIMES[node.instruction.form.cycles]);
    if (node.instruction.form.mode === 'indirect') this.checkPointer(node, state);
    return facts;
  }

  /** Any instruction but a call. */
  step(node: FlowNode, facts: InstructionFacts, path: TimedState): void {
    switch (node.instruction.form.flow) {
      case 'jump':
        return this.jump(node, facts, path, true);
      case 'branch':
        return isNop(node) ? this.goOn(node, facts, path) : this.branch(node, facts, path);
      case 'return':
        return this.leave(node, facts, path);
      case 'sleep':
        return this.sleep(node, facts, path);
      default:
        return this.run(node, facts, path);
    }
  }

  goOn(node: FlowNode, facts: InstructionFacts, path: TimedState, isCertain = true): void {
    const { graph, interrupts } = this.semantics;
    const { following } = graph.successorsOf(node);
    interrupts.settle(path.state);
    if (following) return this.follow(facts, following, path);
    const address = graph.seenFrom(node.address, programAddress(node.address) + node.instruction.form.size);
    this.lose(node, facts, path, { kind: 'no-code', address, isCertain });
  }

  /** The instructions that a jump, branch or call may go to. */
  targetsOf(node: FlowNode, facts: InstructionFacts, path: TimedState, isCertain: boolean): readonly FlowNode[] {
    const { graph, pages } = this.semantics;
    const { targets } = graph.successorsOf(node);
    if (targets.length > 0 && !graph.dependsOnPage(node)) return targets;
    const addresses = pages.targetsOf(path.state, node, facts);
    const missing = addresses.find((address) => !targets.some((target) => target.address === address));
    if (missing !== undefined || addresses.length === 0) {
      const loss = { address: missing ?? node.address, isCertain: isCertain && addresses.length === 1 };
      this.lose(node, facts, path, { kind: 'no-code', ...loss });
    }
    return targets.filter(({ address }) => addresses.includes(address));
  }

  lose({ address }: FlowNode, facts: InstructionFacts, { timing }: TimedState, loss: Loss): void {
    const { resources } = this.pass;
    (facts.loss ??= loss).isCertain ||= loss.isCertain;
    resources.lost = either(resources.lost, added(timing.total, cyclesOf(0, Infinity, { reason: 'unknown', address })));
  }

  fork({ state, timing }: TimedState): TimedState {
    this.semantics.budget.spend(WORK_TO_FORK);
    this.semantics.footprint.current.isStraight = false;
    return { state: state.copy(), timing };
  }

  private follow(facts: InstructionFacts, to: FlowNode, path: TimedState): void {
    if (!facts.next.includes(to.index)) facts.next.push(to.index);
    this.send(to, path);
  }

  private merged(known: TimedState | undefined, path: TimedState): TimedState {
    if (!known) return path;
    this.semantics.budget.spend(WORK_TO_MERGE);
    merge(this.semantics.sets, known, path);
    return known;
  }

  private checkPointer(node: FlowNode, state: State): void {
    const { layout, store } = this.semantics;
    const { form } = node.instruction;
    const address = store.values(state, pointerOf(form) ?? 0);
    const fault =
      isSingle(address) && !layout.isRam(address) ? accessFault(layout.device, address, form.access) : undefined;
    if (fault) this.pass.resources.addBadAccess({ node, address, fault });
  }

  private run(node: FlowNode, facts: InstructionFacts, path: TimedState): void {
    const { transfer, registers, sets, layout } = this.semantics;
    const { resources } = this.pass;
    transfer.run(path.state, node, facts);
    const feed = registers.takeFeed();
    if (feed) {
      resources.intervals.add(path.timing, TIMES[0].total);
      resources.feeds = true;
      path.timing = afterFeed(path.timing, node.address);
      const isDirect = node.instruction.data !== undefined;
      // Whoever means to reset the chip does not set a time as well.
      if (feed.resets === 1 && !(isDirect && sets.highest(feed.values) <= 1))
        resources.addBadAccess({ node, address: layout.device.wdgr, fault: 'reset' });
      if (feed.resets === 1 && isDirect) return;
    }
    this.goOn(node, facts, path);
  }

  private jump(node: FlowNode, facts: InstructionFacts, path: TimedState, isCertain: boolean): void {
    const targets = this.targetsOf(node, facts, path, isCertain);
    this.semantics.interrupts.settle(path.state);
    targets.forEach((target, index) =>
      this.follow(facts, target, index === targets.length - 1 ? path : this.fork(path)),
    );
  }

  private branch(node: FlowNode, facts: InstructionFacts, path: TimedState): void {
    const { transfer } = this.semantics;
    const { region, pass } = this;
    const level = takenAt(node.instruction.form);
    const levels = transfer.test(path.state, node, facts);
    const isExit = isLoop(region) && region.exits.has(node);
    if (isExit) this.noteTest(node, path);
    const taken = levels === (level ^ 1) ? undefined : levels === level ? path : this.fork(path);
    const isTaken = taken !== undefined && transfer.assume(taken.state, node, level);
    const isPassed = levels !== level && transfer.assume(path.state, node, level ^ 1);
    if (isExit && isTaken !== isPassed) pass.passedExit = true;
    if (isTaken) this.jump(node, facts, taken, true);
    if (isPassed) this.goOn(node, facts, path, !isTaken);
  }

  private noteTest({ instruction: { form, data } }: FlowNode, { state }: TimedState): void {
    const { pass } = this;
    const test = data === undefined ? (flagOf(form) === Z ? state.zeroTest : state.carryTest) : undefined;
    const values = valuesOf(state.cells[data ?? test?.cell ?? flagOf(form)]);
    pass.tested = (Math.imul(pass.tested, 31) + (values ^ ((test?.ifClear ?? 0) << 15))) | 0;
    pass.testedSeveral ||= !isSingle(values);
  }

  private leave(node: FlowNode, facts: InstructionFacts, path: TimedState): void {
    const { store, sets, footprint, interrupts } = this.semantics;
    const { state } = path;
    const isReti = node.instruction.form.mnemonic === 'reti';
    if (isReti) {
      const mode = copyOf(store.get(state, MODE));
      facts.runsAfterReset ||= valuesOf(mode) !== ModeValue.Reset;
      facts.runsInReset ||= sets.has(valuesOf(mode), ModeValue.Reset);
      // The first RETI of a handler brings back what the interrupted code had.
      const restored = (index: number): number =>
        provenanceOf(mode) === ENTERED ? entryValueOf(index) : NO_PROVENANCE;
      for (const flag of [Z, C]) store.put(state, flag, cellOf(EITHER, restored(flag)));
      store.put(state, MODE, cellOf(sets.apply(AFTER_RETI, valuesOf(mode)), restored(MODE)));
      footprint.current.runsReti = true;
    }
    if (returns(node)) return this.send(undefined, path);
    if (isReti) interrupts.refresh(state);
    this.goOn(node, facts, path);
  }

  private sleep(node: FlowNode, facts: InstructionFacts, { state, timing }: TimedState): void {
    const { waits, interrupts } = this.semantics;
    const isWait = node.instruction.form.mnemonic === 'wait';
    this.pass.resources.stopsClock ||= !isWait;
    const { least, most } = isWait ? waits.sleep(state) : { least: 0, most: Infinity };
    const overrun = overrunIn(this.semantics, state, {
      node,
      before: timing,
      resources: new ResourceSummary(),
      leastUnfed: least,
    });
    if (overrun && !interrupts.canChange(state, this.semantics.layout.device.wdgr))
      this.pass.resources.addOverrun(overrun);
    const asleep = cyclesOf(least, most, most < Infinity ? undefined : { reason: 'sleep', address: node.address });
    const woken = isWait ? interrupts.wake(state) : state;
    const after = inSequence(timing, unfedTiming(asleep));
    if (!woken) return this.pass.resources.intervals.add(after, TIMES[0].total);
    woken.forgetRelations();
    woken.recent = undefined;
    this.goOn(node, facts, { state: woken, timing: after });
  }
}
