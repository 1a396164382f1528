import { NMI_PIN } from '../../core/devices/signals';
import { pointerOf } from '../../core/isa/form';
import { AssertionChecker } from '../../core/testing/assertions';
import { sourceScope } from '../../core/expressions/scope';
import { hex } from '../../core/text/numbers';

const A = 0xff;
const INTERRUPT_ENTRY_CYCLES = 2;

export const nothingSeen = () => ({ narrowValues: 0, boundedCalls: 0, tailCalls: 0, boundedFeeds: 0, interrupts: 0 });

/** Follows a run one instruction at a time, and lists each way in which it leaves what the analysis claims. */
class Witness {
  faults = [];
  /** The calls and handlers under way, each with its own cycles so far, and the routines that it has entered. */
  frames = [];
  /** The cycle up to which the frames have been charged. */
  charged = 0;
  claims = new Map();

  constructor(analysis, findings, machine, seen) {
    Object.assign(this, { analysis, findings, machine, seen });
    this.fedAt = findings.watchdog.countsFromReset ? 0 : undefined;
    this.routines = new Map(analysis.routines.filter(({ isCalled }) => isCalled).map((one) => [one.address, one]));
    this.checker = new AssertionChecker(analysis, sourceScope(analysis.map));
  }

  fault(address, text) {
    this.faults.push(
      `line ${this.analysis.map.statementAt(address)?.line + 1} at cycle ${this.machine.cpu.cycles}: ${text}`,
    );
    this.stop();
  }

  /** Past a broken assumption, or a doubt that the analysis owns up to, it claims nothing. */
  stop() {
    this.hasStopped = true;
    this.machine.observer = {};
    this.machine.requestStop();
  }

  holds(address, part, value) {
    const key = `${address} ${part}`;
    if (!this.claims.has(key)) this.claims.set(key, new Set(this.findings.valuesAt(address, part)));
    const claimed = this.claims.get(key);
    if (claimed.size === 0) return;
    if (!claimed.has(value))
      this.fault(address, `${part} is ${hex(value)}, not ${[...claimed].map((byte) => hex(byte))}`);
    if (claimed.size < 16) this.seen.narrowValues++;
  }

  /** Sleep counts for the routine that sleeps. */
  charge(upTo) {
    if (this.frames.length > 0) this.frames.at(-1).cycles += upTo - this.charged;
    this.charged = upTo;
  }

  arrived(address) {
    const { findings, machine } = this;
    const nodes = findings.nodesAt(address).filter(({ context }) => context !== 'dormant');
    if (nodes.length === 0) return this.fault(address, 'is said never to run');
    if (nodes.some(({ facts }) => facts.loss || facts.page)) return this.stop();
    if (machine.cpu.depth > findings.stack.depth) this.fault(address, `the stack is ${machine.cpu.depth} deep`);
    this.enter(address);
    const { form, data } = (this.instruction = nodes[0].instruction);
    const pointer = pointerOf(form);
    this.operand = pointer === undefined ? data : machine.data.peek(pointer);
    this.holds(address, 'a', machine.data.peek(A));
    this.holds(address, 'address', this.operand);
    const isMemory = findings.layout.kinds[this.operand] !== 'register';
    if (form.mode === 'relative')
      this.holds(address, 'operand', form.mnemonic.endsWith('z') ? machine.cpu.z : machine.cpu.c);
    else if (isMemory && this.operand !== undefined) this.holds(address, 'operand', machine.data.peek(this.operand));
  }

  /** A routine is entered by a call, or by a jump from outside its own code. */
  enter(address) {
    const [frame, routine] = [this.frames.at(-1), this.routines.get(address)];
    if (!frame || !routine || frame.entered.has(routine)) return;
    this.charge(this.machine.cpu.cycles);
    const isOwn =
      frame.latest !== undefined &&
      [...this.analysis.survey.bodyOf([routine.entry])].some((node) => node.address === frame.latest);
    frame.entered.set(routine, isOwn ? undefined : frame.cycles);
  }

  executed(address, popped) {
    const { findings, machine, frames } = this;
    const { form } = this.instruction;
    if (this.checker.check(machine, address, popped)) return this.stop();
    if (form.operands[0] === 'a') this.holds(address, 'result', machine.data.peek(A));
    else if (findings.layout.kinds[this.operand] === 'ram')
      this.holds(address, 'result', machine.data.peek(this.operand));
    if (this.operand === findings.layout.device.wdgr && form.access !== 'read') this.fed(address);
    this.charge(machine.cpu.cycles);
    if (frames.length > 0) frames.at(-1).latest = address;
    if (form.flow === 'call') frames.push({ call: address, cycles: 0, entered: new Map() });
    if (popped) this.returned(frames.pop());
  }

  returned({ call, cycles, entered }) {
    const within = (address, taken, time) => {
      if (!time || taken < time.least || taken > time.most)
        this.fault(address, `took ${taken} cycles, not ${time?.least} to ${time?.most}`);
      return time?.most < Infinity;
    };
    for (const [routine, start] of entered)
      if (
        start !== undefined &&
        within(routine.address, cycles - start, this.findings.figuresOf(routine)?.cycles) &&
        start > 0
      )
        this.seen.tailCalls++;
    if (call === undefined) return;
    if (within(call, cycles, this.findings.callTime(call)) && cycles > 30) this.seen.boundedCalls++;
    if (this.frames.length > 0) this.frames.at(-1).cycles += cycles;
  }

  /** A call that hangs never returns, so its time is checked where the run ends. */
  ended() {
    const { findings, machine, frames } = this;
    if (this.hasStopped) return;
    this.charge(machine.cpu.cycles);
    for (const { call, cycles } of frames)
      if (call !== undefined && cycles > findings.callTime(call)?.most)
        this.fault(call, `has taken ${cycles} cycles, not at most ${findings.callTime(call).most}`);
  }

  interrupted(number) {
    const { findings, machine } = this;
    const isTied = number === 0 && findings.assumptions.some(({ text }) => text.includes('NMI pin is tied high'));
    const isDoubted = findings.gaps.some(({ text }) => text.includes('may be on'));
    if (!findings.handlers.has(number))
      return isTied || isDoubted
        ? this.stop()
        : this.fault(machine.address, `interrupt #${number} is said never to come`);
    if (isTied && !machine.pins.isHigh(NMI_PIN)) return this.stop();
    this.charge(machine.cpu.cycles - INTERRUPT_ENTRY_CYCLES);
    this.frames.push({ cycles: 0, entered: new Map() });
    this.seen.interrupts++;
  }

  fed(address) {
    // A write that does not start the watchdog starts no interval.
    if (this.fedAt === undefined && !this.machine.chip.watchdog.state.active) return;
    const { longestCycles } = this.findings.watchdog;
    const interval = this.machine.cpu.cycles - this.fedAt;
    if (interval > longestCycles) this.fault(address, `${interval} cycles between feeds, not at most ${longestCycles}`);
    if (interval <= longestCycles) this.seen.boundedFeeds++;
    this.fedAt = this.machine.cpu.cycles;
  }

  noticed({ kind, address }) {
    const { stack, watchdog, layout } = this.findings;
    if (kind === 'stack-overflow' && stack.depth <= layout.device.core.stackLevels)
      this.fault(address, 'the stack overflows');
    if (kind === 'watchdog-reset' && ['proved', 'unused'].includes(watchdog.verdict))
      this.fault(address, 'the watchdog resets the chip');
    if (kind === 'stack-overflow' || kind === 'watchdog-reset') this.stop();
  }
}

/** Runs a machine from power-on, and gives the claims that it broke. `seen` counts those that it put to the test. */
export function brokenClaims(analysis, machine, cycles, seen = nothingSeen(), findings = analysis.findings) {
  const witness = (machine.observer = new Witness(analysis, findings, machine, seen));
  machine.trapEverywhere = true;
  if (
    !machine.announce() &&
    machine.run({ cycles }) === 'limit' &&
    machine.cpu.cycles - witness.fedAt > findings.watchdog.longestCycles
  )
    witness.fault(machine.address, `no feed for more than ${findings.watchdog.longestCycles} cycles`);
  witness.ended();
  return witness.faults;
}
