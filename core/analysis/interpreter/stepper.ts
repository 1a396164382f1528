import { programAddress } from '../../isa/memory-map';
import { type FlowNode, returns } from '../graph/graph';
import { isLoop, type Region } from '../graph/regions';
import { isNop } from '../graph/vectors';
import type { Loss, Visits } from '../graph/visits';
import { WATCHDOG_C, WATCHDOG_SR } from '../hardware/facts';
import { added, afterFeed, cyclesOf, either, exactly, inSequence, type Timing, unfedTiming } from '../timing';
import { ANY, EITHER, type Operation } from '../values/byte-sets';
import { cellOf, copyOf, ENTERED, entryValueOf, NO_ORIGIN, originOf, valuesOf } from '../values/cell';
import { C, MODE, Mode, Z } from '../values/layout';
import type { Recent } from '../values/state';
import { flagOf, takenAt } from './instructions';
import { Conduct, merge, type Pass, type Path } from './outcome';
import { overrunIn } from './overruns';
import type { Parts } from './parts';

const AFTER_RETI: Operation = {
  of: (mode) => (mode === Mode.NmiInInterrupt ? Mode.Interrupt : mode === Mode.Alone ? mode : Mode.Normal),
  widest: ANY,
};

const TIMES: readonly Timing[] = [0, 1, 2, 3, 4, 5].map((cycles) => unfedTiming(exactly(cycles)));
const WORK_TO_FORK = 2;
const WORK_TO_MERGE = 3;

const LONGEST_REMEMBERED = 100;

function older(recent: Recent, cycles: number, isOpen: boolean): Recent | undefined {
  const age = recent.age + cycles;
  return age > LONGEST_REMEMBERED ? undefined : { ...recent, age, wasOpen: recent.wasOpen || isOpen };
}

/** Carries paths over the instructions of one region, for one pass. Calls and inner loops are left to its owner. */
export class Stepper {
  /** By position: the paths that wait there. A loop can be entered at several of its nodes. */
  private readonly atNode: (Path | undefined)[];
  private atLoop: Map<FlowNode, Path> | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly region: Region,
    private readonly pass: Pass,
  ) {
    this.atNode = new Array<undefined>(region.parts.length).fill(undefined);
  }

  take(position: number): Path | undefined {
    return this.atNode[position];
  }

  takeEntries(position: number): [FlowNode, Path][] {
    const entries = [...(this.atLoop ?? [])].filter(([node]) => this.region.positions.get(node) === position);
    for (const [node] of entries) this.atLoop?.delete(node);
    return entries;
  }

  /** Takes the path over. `to` is undefined for a return. */
  send(to: FlowNode | undefined, path: Path): void {
    const { region, pass } = this;
    const position = to && region.positions.get(to);
    if (!to || position === undefined) pass.leave(this.parts.sets, to, path);
    else if (to === region.head && isLoop(region)) pass.again = this.merged(pass.again, path);
    else this.place(to, position, path);
  }

  place(node: FlowNode, position: number, path: Path): void {
    if (this.region.parts[position] === node) this.atNode[position] = this.merged(this.atNode[position], path);
    else (this.atLoop ??= new Map()).set(node, this.merged(this.atLoop.get(node), path));
  }

  /** Notes the arrival at an instruction and adds its time. Returns undefined if it cannot run after all. */
  arrive(node: FlowNode, path: Path): Visits | undefined {
    const { graph, budget, interrupts, pages } = this.parts;
    const { state } = path;
    const visits = (interrupts.visits = graph.visit(node));
    budget.spend(1);
    visits.open |= state.open;
    visits.meant |= state.meant;
    this.pass.conduct.depths.note(state.open, state.meant);
    if (state.recent) state.recent = older(state.recent, node.instruction.form.cycles, state.open !== 0);
    if (graph.isPaged && !pages.isVisible(state, node, visits))
      return void this.lose(node, visits, path, { kind: 'page', address: node.address, isCertain: true });
    path.timing = inSequence(path.timing, TIMES[node.instruction.form.cycles]);
    return visits;
  }

  /** Any instruction but a call. */
  step(node: FlowNode, visits: Visits, path: Path): void {
    switch (node.instruction.form.flow) {
      case 'jump':
        return this.jump(node, visits, path, true);
      case 'branch':
        return isNop(node) ? this.goOn(node, visits, path) : this.branch(node, visits, path);
      case 'return':
        return this.leave(node, visits, path);
      case 'sleep':
        return this.sleep(node, visits, path);
      default:
        return this.run(node, visits, path);
    }
  }

  goOn(node: FlowNode, visits: Visits, path: Path, isCertain = true): void {
    const { graph, interrupts } = this.parts;
    const { following } = graph.waysOf(node);
    interrupts.settle(path.state);
    if (following) return this.follow(visits, following, path);
    const address = graph.seenFrom(node.address, programAddress(node.address) + node.instruction.form.size);
    this.lose(node, visits, path, { kind: 'no-code', address, isCertain });
  }

  /** The instructions that a jump, branch or call may go to. */
  targetsOf(node: FlowNode, visits: Visits, path: Path, isCertain: boolean): readonly FlowNode[] {
    const { graph, pages } = this.parts;
    const { targets } = graph.waysOf(node);
    if (targets.length > 0 && !graph.dependsOnPage(node)) return targets;
    const addresses = pages.targetsOf(path.state, node, visits);
    const missing = addresses.find((address) => !targets.some((target) => target.address === address));
    if (missing !== undefined || addresses.length === 0) {
      const loss = { address: missing ?? node.address, isCertain: isCertain && addresses.length === 1 };
      this.lose(node, visits, path, { kind: 'no-code', ...loss });
    }
    return targets.filter(({ address }) => addresses.includes(address));
  }

  lose({ address }: FlowNode, visits: Visits, { timing }: Path, loss: Loss): void {
    const { conduct } = this.pass;
    (visits.loss ??= loss).isCertain ||= loss.isCertain;
    conduct.lost = either(conduct.lost, added(timing.total, cyclesOf(0, Infinity, { reason: 'unknown', address })));
  }

  fork({ state, timing }: Path): Path {
    this.parts.budget.spend(WORK_TO_FORK);
    this.parts.footprint.current.isStraight = false;
    return { state: state.copy(), timing };
  }

  private follow(visits: Visits, to: FlowNode, path: Path): void {
    if (!visits.next.includes(to.index)) visits.next.push(to.index);
    this.send(to, path);
  }

  private merged(known: Path | undefined, path: Path): Path {
    if (!known) return path;
    this.parts.budget.spend(WORK_TO_MERGE);
    merge(this.parts.sets, known, path);
    return known;
  }

  private run(node: FlowNode, visits: Visits, path: Path): void {
    const { instructions, registers, sets } = this.parts;
    const { conduct } = this.pass;
    instructions.run(path.state, node, visits);
    const feed = registers.takeFeed();
    if (feed !== undefined) {
      conduct.stretches.add(path.timing, TIMES[0].total);
      conduct.feeds = true;
      path.timing = afterFeed(path.timing, node.address);
      // SR = 0 resets the chip at once.
      if (sets.sureBits(valuesOf(feed)) & WATCHDOG_C && !(sets.possibleBits(valuesOf(feed)) & WATCHDOG_SR)) return;
    }
    this.goOn(node, visits, path);
  }

  private jump(node: FlowNode, visits: Visits, path: Path, isCertain: boolean): void {
    const targets = this.targetsOf(node, visits, path, isCertain);
    this.parts.interrupts.settle(path.state);
    targets.forEach((target, index) =>
      this.follow(visits, target, index === targets.length - 1 ? path : this.fork(path)),
    );
  }

  private branch(node: FlowNode, visits: Visits, path: Path): void {
    const { instructions } = this.parts;
    const { region, pass } = this;
    const level = takenAt(node.instruction.form);
    const levels = instructions.test(path.state, node, visits);
    const isExit = isLoop(region) && region.exits.has(node);
    if (isExit) pass.tested = (Math.imul(pass.tested, 31) + this.testedValues(node, path)) | 0;
    const taken = levels === (level ^ 1) ? undefined : levels === level ? path : this.fork(path);
    const isTaken = taken !== undefined && instructions.assume(taken.state, node, level);
    const isPassed = levels !== level && instructions.assume(path.state, node, level ^ 1);
    if (isExit && isTaken !== isPassed) pass.passedExit = true;
    if (isTaken) this.jump(node, visits, taken, true);
    if (isPassed) this.goOn(node, visits, path, !isTaken);
  }

  private testedValues({ instruction: { form, data } }: FlowNode, { state }: Path): number {
    const test = data === undefined ? (flagOf(form) === Z ? state.zeroTest : state.carryTest) : undefined;
    return valuesOf(state.cells[data ?? test?.cell ?? flagOf(form)]) ^ ((test?.ifClear ?? 0) << 15);
  }

  private leave(node: FlowNode, visits: Visits, path: Path): void {
    const { store, sets, footprint, interrupts } = this.parts;
    const { state } = path;
    const isReti = node.instruction.form.mnemonic === 'reti';
    if (isReti) {
      const mode = copyOf(store.get(state, MODE));
      // The first RETI of a handler brings back what the interrupted code had.
      const restored = (index: number): number => (originOf(mode) === ENTERED ? entryValueOf(index) : NO_ORIGIN);
      for (const flag of [Z, C]) store.put(state, flag, cellOf(EITHER, restored(flag)));
      store.put(state, MODE, cellOf(sets.apply(AFTER_RETI, valuesOf(mode)), restored(MODE)));
      footprint.current.runsReti = true;
    }
    if (returns(node)) return this.send(undefined, path);
    if (isReti) interrupts.refresh(state);
    this.goOn(node, visits, path);
  }

  private sleep(node: FlowNode, visits: Visits, { state, timing }: Path): void {
    const { waits, interrupts } = this.parts;
    const isWait = node.instruction.form.mnemonic === 'wait';
    const { least, most } = isWait ? waits.sleep(state) : { least: 0, most: Infinity };
    const overrun = overrunIn(this.parts, state, { node, before: timing, conduct: new Conduct(), leastUnfed: least });
    if (overrun && !interrupts.canChange(state, this.parts.layout.device.wdgr)) this.pass.conduct.addOverrun(overrun);
    const asleep = cyclesOf(least, most, most < Infinity ? undefined : { reason: 'sleep', address: node.address });
    const woken = isWait ? interrupts.wake(state) : state;
    const after = inSequence(timing, unfedTiming(asleep));
    if (!woken) return this.pass.conduct.stretches.add(after, TIMES[0].total);
    woken.forgetRelations();
    woken.recent = undefined;
    this.goOn(node, visits, { state: woken, timing: after });
  }
}
