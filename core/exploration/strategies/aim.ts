import { RESET_PIN } from '../../devices/signals';
import { CLOCKS_PER_CYCLE } from '../../isa/form';
import { type Gesture, type Step, targetOf } from '../steps';
import type { Visit } from '../walker';
import type { Control } from '../world';
import type { JobContext } from './context';

/** How long to watch the program before and after an interrupt, in seconds. */
const WATCHED = 0.025;
/** How many instructions of each kind one gesture is aimed at. */
const TARGETS = { deepest: 2, sharing: 18, any: 4, seldom: 12 };

/** The times of the interrupts that a step brings, from its start. */
function requestsOf({ walker }: JobContext, from: Visit, step: Step): number[] | undefined {
  if (!walker.goTo(from)) return undefined;
  const requests: number[] = (walker.requests = []);
  const end = walker.take(from, step);
  walker.requests = undefined;
  // A request that stood before the step has no time that a snapshot keeps.
  return end && requests.map((time) => time - from.time).filter((time) => time >= 0);
}

/** How long after a gesture its interrupt comes, found by running with it and without. Undefined if none does. */
function leadOf(context: JobContext, from: Visit, trigger: Gesture): number | undefined {
  const step = context.generator.stepOf([trigger], 0);
  const others = new Set(requestsOf(context, from, { ...step, gestures: [] }));
  return requestsOf(context, from, step)?.find((time) => !others.has(time));
}

/** The instructions of the latest step that are worth interrupting, the best first. */
function worthInterrupting({ setting, walker, random }: JobContext): number[] {
  const { addresses, levels } = walker.profile;
  const outside = [...addresses].filter((address) => levels[address] > 0);
  const deepest = outside.reduce((most, address) => Math.max(most, levels[address]), 0);
  const sharing = new Set(setting.facts.sharing);
  return [
    ...random.shuffled(outside).slice(0, TARGETS.any),
    ...random.shuffled(outside.filter((address) => sharing.has(address))).slice(0, TARGETS.sharing),
    ...random.shuffled(outside.filter((address) => levels[address] === deepest)).slice(0, TARGETS.deepest),
  ].reverse();
}

/** A restart does most harm in code that runs seldom, such as that which saves the settings. */
function worthRestarting({ walker: { profile }, random }: JobContext): number[] {
  return random
    .shuffled([...profile.addresses])
    .sort((left, right) => profile.runs[left] - profile.runs[right])
    .slice(0, TARGETS.seldom);
}

/** For each instruction, a moment at which it ran in the latest step, from the start of that. */
function momentsOf({ walker }: JobContext, from: Visit, addresses: readonly number[]): number[] {
  const { cycles } = walker.profile;
  const { cpu, timebase } = walker.player.machine;
  const periodsPerCycle = CLOCKS_PER_CYCLE * timebase.state.ratio;
  return addresses.map((address) => timebase.time - (cpu.cycles - cycles[address] + 1) * periodsPerCycle - from.time);
}

/** Lays a gesture over a step, so that its interrupt or restart comes at each chosen instruction in turn. */
function overlay(context: JobContext, from: Visit, background: Step, trigger: Gesture): void {
  const { setting, walker, generator } = context;
  const isRestart = [null, RESET_PIN].some((target) => target === targetOf(trigger.action));
  const lead = isRestart ? 0 : leadOf(context, from, trigger);
  if (lead === undefined || !walker.take(from, background)) return;
  for (const target of momentsOf(context, from, (isRestart ? worthRestarting : worthInterrupting)(context))) {
    if (!walker.hasTime) return;
    if (target <= lead) continue;
    const aimed = { ...trigger, offset: target - lead };
    const gestures = [...background.gestures, aimed];
    const watched = setting.world.leastLength([aimed]) + generator.periods(WATCHED);
    walker.take(from, { gestures, length: Math.max(watched, setting.world.leastLength(gestures)) });
  }
}

/** Puts a step off, so that the code which it sets going meets an interrupt that comes by itself, as a timer's does. */
function delay(context: JobContext, from: Visit, step: Step): void {
  const { walker, generator } = context;
  const ticks = requestsOf(context, from, generator.stepOf([], step.length + generator.periods(WATCHED))) ?? [];
  if (ticks.length === 0 || !walker.take(from, step)) return;
  for (const target of momentsOf(context, from, worthInterrupting(context))) {
    const shift = (ticks.find((tick) => tick > target) ?? target) - target;
    const gestures = step.gestures.map((gesture) => ({ ...gesture, offset: gesture.offset + shift }));
    if (shift > 0 && walker.hasTime) walker.take(from, { gestures, length: step.length + shift });
  }
}

/** A brief gesture for each control that may bring an interrupt. */
function triggersAt({ setting, walker, generator, random }: JobContext, from: Visit): Gesture[] {
  if (!walker.goTo(from)) return [];
  const { pins } = walker.player.machine;
  const mayInterrupt = (control: Control): boolean =>
    control.kind === 'pin'
      ? pins.mode(control.target) === 'interrupt input'
      : control.kind !== 'volts' && control.kind !== 'frequency';
  return random.shuffled(generator.usable().filter(mayInterrupt)).map((control) => {
    const gesture = generator.gesture(
      control,
      control.kind === 'bytes' ? { send: generator.texts.fresh()[0] } : undefined,
    );
    const isBrief = gesture.hold !== undefined && control.kind !== 'borrowed' && random.chance(0.8);
    return isBrief ? { ...gesture, hold: Math.max(control.gap, Math.round(2e-3 * setting.hertz)) } : gesture;
  });
}

/** Brings interrupts between given instructions: at the deepest call, and where a variable is shared with a handler. */
export function aim(context: JobContext, start: Visit): void {
  const { setting, walker, generator, random } = context;
  const { parent, step } = start;
  const idle = (trigger: Gesture): Step =>
    generator.stepOf([], generator.periods(random.around(WATCHED)) + setting.world.durationOf({ ...trigger, hold: 0 }));
  // One control cannot do two things at once, and the step may have done nothing but pass the time.
  const beside = ({ action }: Gesture): Step => ({
    ...step,
    gestures: step.gestures.filter((other) => targetOf(other.action) !== targetOf(action)),
  });
  const own = step.gestures.length === 1 ? { ...step.gestures[0], offset: 0 } : undefined;
  const ways = [
    ...(parent
      ? triggersAt(context, parent).map((trigger) => () => overlay(context, parent, beside(trigger), trigger))
      : []),
    ...triggersAt(context, start).map((trigger) => () => overlay(context, start, idle(trigger), trigger)),
    ...(parent && own ? [() => overlay(context, parent, idle(own), own), () => delay(context, parent, step)] : []),
  ];
  for (const way of context.job.round === 0 ? ways : random.shuffled(ways)) if (walker.hasTime) way();
}
