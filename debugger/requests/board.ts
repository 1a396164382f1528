import { readChoice } from '../../core/assembler/options';
import { labelsOf } from '../../core/circuit/circuit';
import { partNamed, readAction } from '../../core/circuit/stimulus-keys';
import { interruptName } from '../../core/devices/names';
import type { Machine } from '../../core/emulator/machine';
import type { SignalTrace } from '../../core/emulator/signal-trace';
import { CONTROL_GROUP, FLOATING, PIN_COUNT, type Signal, SUPPLY_VOLTS } from '../../core/devices/signals';
import { InputError } from '../../core/text/input-error';
import { formatFrequency } from '../../core/text/quantities';
import { fileName } from '../../core/text/source-file';
import {
  type BoardPin,
  type BoardPlot,
  type BoardQuery,
  type BoardState,
  type Lane,
  MOST_LIVE_VALUES,
  type PartWork,
  type PinDrive,
} from '../protocol';
import type { Plot } from '../session/plots';
import type { Session } from '../session/session';
import { pinNamed } from '../../core/testing/assign';
import type { RequestGroup } from './request-group';

/** A pin that switches faster than this is shown by its duty cycle, as the eye would see it. */
const PERSISTENCE_SECONDS = 0.05;
const MOST_COLUMNS = 4096;
/** The line of a plot is about this many columns wide, so more points would not show. */
const COLUMNS_PER_POINT = 2;

type Recorded = Signal & { readonly trace: SignalTrace };

function pinOf(
  { machine: { pins, timebase }, options, runner, analogPins, board }: Session,
  { name, number, trace }: Recorded,
): BoardPin {
  const [mode, level, volts] = [pins.mode(number), pins.level(number), pins.drivenVolts(number)];
  const persistence = PERSISTENCE_SECONDS * timebase.hertz * Math.min(options.speed, 1000);
  return {
    name,
    port: number >> 3 === CONTROL_GROUP ? '' : name[1],
    mode,
    isOutput: mode.endsWith('output'),
    hasBeenAnalog: analogPins.has(number),
    level: level === FLOATING ? null : level,
    // While the program is stopped, show the actual level and no duty cycle.
    duty: (runner.direction ? trace.duty(timebase.time, persistence) : undefined) ?? null,
    volts: volts === undefined ? null : Number(volts.toFixed(4)),
    measured: pins.voltsAt(number),
    labels: labelsOf(board.circuit, number),
  };
}

/** A pin that the program has not touched, and that never moved, would only be a flat line. */
function isInUse({ pins }: Machine, { number, trace }: Recorded): boolean {
  const moved = !trace.changesSince(trace.start).next().done;
  return (
    moved ||
    (number >> 3 < CONTROL_GROUP &&
      (pins.mode(number) !== 'input with pull-up' || pins.drivenVolts(number) !== undefined))
  );
}

function activityOf({ cpu, program }: Machine): string {
  if (cpu.sleep === 'off') return 'power off';
  if (cpu.sleep === 'start-up') return 'starting up';
  if (cpu.sleep !== 'awake') return cpu.sleep === 'reset' ? 'held in reset' : `asleep in ${cpu.sleep.toUpperCase()}`;
  return cpu.inReset
    ? 'starting up'
    : cpu.mode === 'normal'
      ? 'main program'
      : interruptName(program.device, cpu.mode === 'nmi' ? 0 : cpu.serving);
}

function plotOf(
  { name, unit, isSmooth, source, trace }: Plot,
  [from, to]: number[],
  columns: number,
  hertz: number,
): BoardPlot {
  // Round the numbers, since sending them is most of what a plot costs.
  const known = (value: number): number | null => (Number.isNaN(value) ? null : Math.round(value * 1e4) / 1e4);
  const points = trace
    .between(from * hertz, to * hertz, columns)
    .map((value, index) => (index % 3 === 0 ? value / hertz : known(value)));
  return { name, unit, isSmooth, points, value: known(source.read()) };
}

function chooseValues({ recorder, runner }: Session, values: unknown): void {
  if (!Array.isArray(values) || values.length > MOST_LIVE_VALUES || !values.every((text) => typeof text === 'string'))
    throw new InputError(`The live values are a list of up to ${MOST_LIVE_VALUES} expressions.`);
  recorder.plots.choose(values, runner.history);
}

function boardState(session: Session, query: BoardQuery): BoardState {
  const { machine, board, recorder, program, options, runner } = session;
  const { hertz } = machine.timebase;
  const now = machine.seconds;
  const { columns, allLanes } = query;
  // After a step back, keep the requested window as long as the present is still inside it.
  const end = query.end !== null && query.end - (query.span ?? 0) <= now ? query.end : now;
  const span = query.span === null ? Math.max(end, 1 / hertz) : query.span;
  if (!(span > 0 && columns >= 1)) throw new InputError('The span and the number of columns must be above 0.');
  session.analogPins.check();
  if (query.values !== undefined) chooseValues(session, query.values);
  const to = Math.max(span, end);
  const from = to - span;
  // Signal numbers past the pins are the CPU's activity, but the same net numbers are outputs of parts, so do not mix
  // them.
  const wiredTo = (signal: number): string[] => (signal < PIN_COUNT ? labelsOf(board.circuit, signal) : []);
  const laneOf = ({ name, number, trace }: Recorded): Lane => ({
    name,
    label: wiredTo(number).join(', '),
    points: trace
      .waveform(
        from * hertz,
        Math.min(to * hertz + 0.5, machine.timebase.time),
        Math.min(columns, MOST_COLUMNS) * Math.min(1, now / span || 1),
      )
      .map((value, index) => (index % 2 === 0 ? value / hertz : value)),
  });
  const decodedUnder = ({ number }: Recorded): Lane[] =>
    recorder.decodedLanes
      .filter(({ under }) => under === number && number < PIN_COUNT)
      .map(({ name, trace }) => ({
        name,
        label: '',
        points: [],
        frames: trace
          .between(from * hertz, to * hertz, Math.min(columns, MOST_COLUMNS))
          .map((frame) => ({ ...frame, from: frame.from / hertz, to: frame.to / hertz })),
      }));
  const isShown = (signal: Recorded): boolean =>
    allLanes || isInUse(machine, signal) || wiredTo(signal.number).length > 0;
  return {
    title: `${fileName(options.program)} · ${program.device.name} at ${formatFrequency(hertz)}`,
    running: runner.direction !== undefined,
    activity: activityOf(machine),
    now,
    from,
    to,
    pins: recorder.signals.filter(({ number }) => number < PIN_COUNT).map((signal) => pinOf(session, signal)),
    parts: [...board.parts].map(([id, part]) => ({ id, view: part.view() })),
    lanes: recorder.signals.filter(isShown).flatMap((signal) => [laneOf(signal), ...decodedUnder(signal)]),
    values: recorder.plots.values.map((value) => value.view()),
    plots: recorder.plots.all.map((plot) =>
      plotOf(plot, [from, to], Math.min(columns, MOST_COLUMNS) / COLUMNS_PER_POINT, hertz),
    ),
  };
}

export const boardRequests: RequestGroup = {
  capabilities: {},
  handlers: {
    'st6/board': (query: BoardQuery, { session }) => boardState(session, query),
    'st6/drive'({ pin, volts }: PinDrive, { session }): void {
      if (volts !== null && !(typeof volts === 'number' && volts >= 0 && volts <= SUPPLY_VOLTS))
        throw new InputError(`A pin takes 0 to ${SUPPLY_VOLTS} V, or null to let it go.`);
      session.drive(pinNamed(session, String(pin)), volts);
    },
    'st6/power': ({ isOn }: { isOn: unknown }, { session }) =>
      session.apply({ time: session.machine.timebase.time, power: readChoice(isOn, [true, false]) }),
    'st6/work'({ part, action }: PartWork, { session }): void {
      const plan = partNamed(session.board.circuit, part);
      const [[key, value] = ['', undefined]] = Object.entries(action ?? {});
      session.apply({ time: session.machine.timebase.time, part, action: readAction(plan, key, value) });
    },
    'st6/stimulus': (_, { session }) => ({ text: session.recorder.stimulus() }),
    'st6/vcd': (_, { session }) => ({ text: session.recorder.vcd() }),
  },
};
