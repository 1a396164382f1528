import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Analysis, checkProgram } from '../../../core/analysis';
import { pointerOf } from '../../../core/isa/form';
import { hasErrors } from '../../../core/diagnostics/diagnostic';
import { hex } from '../../../core/text/numbers';
import { boot, build } from '../../support/programs';
import { randomFirmware } from '../../support/random-firmware';

const A = 0xff;
const INTERRUPT_ENTRY_CYCLES = 2;

/** Runs a program one instruction at a time, and lists each way in which it leaves what the analysis claims. */
class Witness {
  faults = [];
  /** The calls and handlers under way, each with its own cycles so far. */
  frames = [];
  fedAt;
  /** The cycle up to which the frames have been charged. */
  charged = 0;

  constructor(analysis, machine, seen) {
    Object.assign(this, { analysis, findings: analysis.findings, machine, seen });
  }

  fault(address, text) {
    this.faults.push(
      `line ${this.analysis.map.statementAt(address)?.line + 1} at cycle ${this.machine.cpu.cycles}: ${text}`,
    );
    this.machine.requestStop();
  }

  holds(address, part, value) {
    const { sets } = this.findings;
    const claimed = this.findings.valuesAt(address, part);
    if (sets.size(claimed) === 0) return;
    if (!sets.has(claimed, value))
      this.fault(address, `${part} is ${hex(value)}, not ${sets.members(claimed).map((byte) => hex(byte))}`);
    if (sets.size(claimed) < 16) this.seen.narrowValues++;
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
    // Past a place where the analysis owns up to a doubt, it claims nothing.
    if (nodes.some(({ facts }) => facts.loss || facts.page)) return machine.requestStop();
    if (machine.cpu.depth > findings.stack.depth) this.fault(address, `the stack is ${machine.cpu.depth} deep`);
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

  executed(address, popped) {
    const { findings, machine, frames } = this;
    const { form } = this.instruction;
    if (form.operands[0] === 'a') this.holds(address, 'result', machine.data.peek(A));
    else if (findings.layout.kinds[this.operand] === 'ram')
      this.holds(address, 'result', machine.data.peek(this.operand));
    if (this.operand === findings.layout.device.wdgr && form.access !== 'read') this.fed(address);
    this.charge(machine.cpu.cycles);
    if (form.flow === 'call') frames.push({ call: address, cycles: 0 });
    if (popped) this.returned(frames.pop());
  }

  returned({ call, cycles }) {
    if (call === undefined) return;
    const time = this.findings.callTime(call);
    if (!time || cycles < time.least || cycles > time.most)
      this.fault(call, `took ${cycles} cycles, not ${time?.least} to ${time?.most}`);
    if (this.frames.length > 0) this.frames.at(-1).cycles += cycles;
    if (time?.most < Infinity && cycles > 30) this.seen.boundedCalls++;
  }

  interrupted(number) {
    const { findings, machine } = this;
    if (findings.interpreter.unfollowed.has(number)) return machine.requestStop();
    if (!findings.interpreter.handlers.has(number))
      this.fault(machine.address, `interrupt #${number} is said never to come`);
    this.charge(machine.cpu.cycles - INTERRUPT_ENTRY_CYCLES);
    this.frames.push({ cycles: 0 });
    this.seen.interrupts++;
  }

  fed(address) {
    const { longestCycles } = this.findings.watchdog;
    const stretch = this.machine.cpu.cycles - this.fedAt;
    if (stretch > longestCycles) this.fault(address, `${stretch} cycles between feeds, not at most ${longestCycles}`);
    if (stretch <= longestCycles) this.seen.boundedFeeds++;
    this.fedAt = this.machine.cpu.cycles;
  }

  noticed({ kind, address }) {
    const { stack, watchdog } = this.findings;
    if (kind === 'stack-overflow' && stack.depth <= 6) this.fault(address, 'the stack overflows');
    if (kind === 'watchdog-reset' && watchdog.verdict === 'proved') this.fault(address, 'the watchdog runs out');
    if (kind === 'stack-overflow' || kind === 'watchdog-reset') this.machine.requestStop();
  }
}

it('no run leaves the values, depth, cycles and feeds that the analysis claims', () => {
  const seen = { narrowValues: 0, boundedCalls: 0, boundedFeeds: 0, interrupts: 0, complete: 0 };
  const check = ({ source, ram, stimulus }) => {
    const assembly = build(source);
    fc.pre(!hasErrors(assembly.diagnostics));
    const analysis = new Analysis(assembly);
    checkProgram(analysis);
    if (!analysis.findings.isComplete) return;
    seen.complete++;
    const { machine } = boot(source, { stimulus });
    machine.edit(() => ram.forEach((value, offset) => machine.data.poke(0x80 + offset, value)));
    const witness = (machine.observer = new Witness(analysis, machine, seen));
    machine.trapEverywhere = true;
    machine.announce();
    machine.run({ cycles: 6000 });
    expect(
      witness.faults,
      source.replace(/^/gm, (_, at) => `${source.slice(0, at).split('\n').length} `),
    ).toEqual([]);
  };
  const numRuns = Number(process.env.RUNS ?? 300);
  fc.assert(fc.property(randomFirmware, check), { numRuns });
  expect(seen.complete).toBeGreaterThan(0.95 * numRuns);
  expect(Math.min(seen.narrowValues, seen.boundedCalls, seen.boundedFeeds, seen.interrupts)).toBeGreaterThan(500);
});
