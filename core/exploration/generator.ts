import { ADC_STEPS, adcReading } from '../devices/peripherals/adc';
import { SUPPLY_VOLTS } from '../devices/signals';
import type { PartAction } from '../emulator/inputs';
import { analogFeature, type FeatureSet } from './features';
import type { Random, Weighted } from './random';
import type { Rig } from './rig';
import { SerialTexts } from './serial-texts';
import type { Setting } from './setting';
import { type Gesture, type Step, targetOf, waiting } from './steps';
import type { Control } from './world';

// In seconds. The weights fall as the times grow, so that the long ones do not take all of the budget.
// prettier-ignore
const HOLDS: Weighted<number> = [[8, 0.002], [8, 0.01], [20, 0.04], [30, 0.09], [6, 0.3], [2, 1], [1, 2.6]];
// prettier-ignore
const RESTS: Weighted<number> = [[14, 0.003], [20, 0.02], [30, 0.08], [12, 0.3], [3, 1], [1, 2.6]];
// prettier-ignore
const BURSTS: Weighted<number> = [[20, 3], [20, 6], [10, 12], [4, 32], [2, 100], [2, 300]];

/** Takes the place of HOLDS and RESTS in a hasty walk. It is for programs that need no debouncing, and for races. */
// prettier-ignore
const BRIEF: Weighted<number> = [[3, 0.0002], [3, 0.002], [2, 0.008], [1, 0.025]];

/** How often each of these is chosen. */
const CHANCE_OF = {
  /** Something is worked in a step, which else only waits. */
  input: 0.88,
  burst: 0.1,
  /** A control that has led to new code is preferred. */
  provenControl: 0.4,
  /** A step keeps its own times, and does not take those of one that worked. */
  freshTimes: 0.35,
  /** Each key is tried at the pace of the press that led there. */
  latestPace: 0.6,
  /** A pin or a button is released within its step, and does not stay as it is. */
  pinRelease: 0.75,
  buttonRelease: 0.88,
  /** A pin that was left low is only pulsed high. This is rarer, since a key that is stuck hides the others. */
  pinLowAgain: 0.3,
  /** These three hold for a whole walk. */
  haste: 0.4,
  allControls: 0.3,
  latestControl: 0.6,
};
/** How often a kind of control is worked, beside a pin that the program reads. */
const CONTROL_WEIGHTS = { bytes: 2, button: 1.5, volts: 1, frequency: 1, borrowed: 0.15 };
const [MOST_KEYPAD_WEIGHT, UNREAD_PIN_WEIGHT] = [4, 0.02];
const LONGEST_BURST_SECONDS = 2;

/** In the middle of its step, to the millivolt. */
export function voltsFor(reading: number): number {
  const volts = ((reading + 0.5) * SUPPLY_VOLTS) / ADC_STEPS;
  return reading <= 0 ? 0 : reading >= 0xff ? SUPPLY_VOLTS : Number(volts.toFixed(3));
}

/** Makes up gestures and steps that the world can give, for the board as it stands. */
export class Generator {
  readonly texts: SerialTexts;
  private readonly exampleSteps: readonly Step[];
  private isHasty = false;
  private swarm: readonly (Control | undefined)[] | undefined;

  constructor(
    private readonly setting: Setting,
    private readonly rig: Rig,
    private readonly random: Random,
    private readonly examples: readonly (readonly Step[])[],
    private readonly known?: FeatureSet,
  ) {
    this.texts = new SerialTexts(setting.facts, random);
    this.exampleSteps = examples.flat().filter(({ gestures }) => gestures.length === 1 && !gestures[0].burst);
  }

  /** In oscillator periods. Two digits are easy to tell, and still vary the phase. */
  periods(seconds: number): number {
    return Math.max(1, Math.round(Number(seconds.toPrecision(2)) * this.setting.hertz));
  }

  /** Undefined if there is nothing to work. `evenly` gives a keypad no more weight than a button. */
  control(evenly = false): Control | undefined {
    const { random, examples } = this;
    const all = this.usable();
    const proven =
      !this.swarm && examples.length > 0 && random.chance(CHANCE_OF.provenControl)
        ? this.controlsOf(random.pick(examples).slice(-1))
        : [];
    const chosen = all.filter((control) => (this.swarm ?? proven).includes(control));
    const usable = chosen.length > 0 ? chosen : all;
    return usable.length > 0
      ? random.pickBy(usable, (control) => Math.min(this.weightOf(control), evenly ? 1 : Infinity))
      : undefined;
  }

  usable(): Control[] {
    return this.setting.world.controls.filter((control) => this.weightOf(control) > 0);
  }

  /**
   * Chooses a pace, and mostly a few controls to keep to, so that one input does not keep undoing another. See Groce et
   * al., "Swarm Testing", ISSTA 2012. `latest` is the step that led here, whose control is likely to matter.
   */
  drawSwarm(latest: Step): void {
    const { random } = this;
    this.swarm = undefined;
    this.isHasty = random.chance(CHANCE_OF.haste);
    if (random.chance(CHANCE_OF.allControls)) return;
    const own = random.chance(CHANCE_OF.latestControl) ? this.controlsOf([latest]) : [];
    const drawn = Array.from({ length: random.geometric(0.5, 4) }, () => this.control());
    this.swarm = [...own, ...drawn.slice(own.length)];
  }

  dropSwarm(): void {
    this.swarm = undefined;
    this.isHasty = false;
  }

  /** Each key, button and pin that the program looks at, once. Presses are at the pace of `latest`, if that is one. */
  alphabet(latest: Step): Step[] {
    const steps = this.setting.world.controls.flatMap((control) => {
      if (control.kind === 'keys') return control.names.map((name) => this.stepWith(control, { press: name }));
      return this.weightOf(control) >= 1 ? this.stepWith(control) : [];
    });
    const isPaced = this.isPress(latest) && this.random.chance(CHANCE_OF.latestPace);
    return steps.map((step) => (isPaced && this.isPress(step) ? this.pacedLike(latest, step.gestures[0]) : step));
  }

  step(): Step {
    const control = this.random.chance(CHANCE_OF.input) ? this.control() : undefined;
    if (!control) return this.wait();
    const step = this.stepWith(control);
    return this.random.chance(CHANCE_OF.burst) ? this.asBurst(step) : step;
  }

  wait(): Step {
    return this.stepOf([], this.time(RESTS) * 2);
  }

  /** Its times are often those of a step that worked, since the program's debouncing is not known. */
  stepWith(control: Control, given?: PartAction): Step {
    const { random } = this;
    const gesture = this.gesture(control, given);
    const fresh = this.stepOf([gesture], this.time(RESTS));
    // Buttons mostly share their debouncing, and so do pins.
    const alike = this.exampleSteps.filter((step) =>
      this.isPress(fresh)
        ? this.isPress(step) && this.controlsOf([step])[0]?.kind === control.kind
        : targetOf(step.gestures[0].action) === control.target && step.gestures[0].hold === undefined,
    );
    const isFresh = alike.length === 0 || control.kind === 'borrowed' || this.isHasty;
    if (isFresh || random.chance(CHANCE_OF.freshTimes)) return fresh;
    // The shorter of two, since a long step may have found something only by passing the time.
    const [example] = [random.pick(alike), random.pick(alike)].sort((left, right) => left.length - right.length);
    return this.pacedLike(example, gesture);
  }

  stepOf(gestures: readonly Gesture[], rest: number): Step {
    const { world } = this.setting;
    return gestures.length === 0
      ? waiting(Math.max(rest, world.leastLength([])))
      : { gestures, length: world.leastLength(gestures) + rest };
  }

  gesture(control: Control, given?: PartAction): Gesture {
    const { random } = this;
    const hold = Math.max(this.time(HOLDS), control.gap);
    if (control.kind === 'borrowed') return { ...random.pick(control.gestures), offset: 0 };
    if (control.kind === 'pin') {
      const { target: pin } = control;
      const { pins } = this.rig.machine;
      if (this.isAnalog(pin)) return { offset: 0, action: { pin, volts: this.volts(pins.voltsAt(pin)) } };
      const isHeldLow = pins.isDriven(pin) && !pins.isHigh(pin);
      const action = { pin, volts: pins.isHigh(pin) ? 0 : SUPPLY_VOLTS };
      return {
        offset: 0,
        action,
        hold: random.chance(isHeldLow ? CHANCE_OF.pinLowAgain : CHANCE_OF.pinRelease) ? hold : undefined,
      };
    }
    const action = given ?? this.partAction(control);
    const isHeld = control.kind === 'keys' || (action.press === true && random.chance(CHANCE_OF.buttonRelease));
    return { offset: 0, action: { part: control.target, action }, hold: isHeld ? hold : undefined };
  }

  time(scale: Weighted<number> = RESTS): number {
    return this.periods(this.random.around(this.random.weighted(this.isHasty ? BRIEF : scale)));
  }

  /** Whether it is one press of a key or a button, or one pulse on a pin. */
  private isPress(step: Step): boolean {
    const { hold, burst } = step.gestures.at(0) ?? {};
    return (
      step.gestures.length === 1 && hold !== undefined && !burst && this.controlsOf([step])[0]?.kind !== 'borrowed'
    );
  }

  /** The gesture, with the hold and the rest of the example. */
  private pacedLike(example: Step, gesture: Gesture): Step {
    const { world } = this.setting;
    const { hold } = example.gestures[0];
    const gap = world.controlOf(gesture.action)?.gap ?? 0;
    return world.withGestures(example, [{ ...gesture, hold: hold && Math.max(hold, gap) }]);
  }

  private controlsOf(steps: readonly Step[]): (Control | undefined)[] {
    return steps.flatMap(({ gestures }) => gestures.map(({ action }) => this.setting.world.controlOf(action)));
  }

  private asBurst(step: Step): Step {
    const { random, setting } = this;
    const [gesture] = step.gestures;
    const kind = setting.world.controlOf(gesture.action)?.kind;
    if (kind === 'keys' || (gesture.hold === undefined && kind !== 'bytes')) return step;
    const least = setting.world.durationOf(gesture);
    const period = Math.max(least, 2 * (gesture.hold ?? 0));
    const count = Math.min(
      Math.round(random.around(random.weighted(BURSTS))),
      Math.floor((LONGEST_BURST_SECONDS * setting.hertz) / period),
    );
    return count < 2 ? step : this.stepOf([{ ...gesture, burst: { count, period } }], this.time());
  }

  private weightOf(control: Control): number {
    if (control.kind === 'keys') return Math.min(MOST_KEYPAD_WEIGHT, control.names.length / 2);
    if (control.kind !== 'pin') return CONTROL_WEIGHTS[control.kind];
    const mode = this.rig.machine.pins.mode(control.target);
    if (mode.endsWith('output')) return 0;
    // A peripheral may listen to any other pin, and a pointer may read it.
    return control.isPolled || mode === 'interrupt input' || this.isAnalog(control.target) ? 1 : UNREAD_PIN_WEIGHT;
  }

  /** A program that measures several pins has each in analog mode only for a moment. */
  private isAnalog(pin: number): boolean {
    return this.rig.machine.pins.mode(pin) === 'analog input' || this.known?.has(analogFeature(pin)) === true;
  }

  private partAction(control: Exclude<Control, { kind: 'pin' | 'borrowed' }>): PartAction {
    const view = this.rig.board.parts.get(control.target)?.view();
    if (control.kind === 'keys') return { press: this.random.pick(control.names) };
    if (control.kind === 'button') return { press: !(view?.type === 'button' && view.pressed) };
    if (control.kind === 'bytes') return { send: this.texts.fresh() };
    const value =
      control.kind === 'volts'
        ? this.volts(view?.type === 'potentiometer' ? view.volts : SUPPLY_VOLTS / 2)
        : this.frequency(control.usual, control.highest);
    return { [control.kind]: control.low === undefined ? value : [control.low, value] };
  }

  private volts(present: number): number {
    const { random } = this;
    const reading = random.weighted([
      [4, () => random.pick(this.setting.facts.constants) + random.below(3) - 1],
      [3, () => random.below(ADC_STEPS)],
      [2, () => adcReading(present) + random.pick([-1, 1]) * random.geometric(0.7, 16)],
      [1, () => random.pick([0, 0xff])],
    ]);
    return voltsFor(reading());
  }

  private frequency(usual: number, highest: number): number {
    const { random } = this;
    const share = random.fraction();
    const hertz = random.pick([0, usual, usual, highest, share * highest, share * share * share * highest]);
    return Math.min(highest, Number(hertz.toPrecision(3)));
  }
}
