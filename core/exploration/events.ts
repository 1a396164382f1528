import { type Action, type Gesture, gesturesOf, type Path, startsOf, undoing } from './steps';

/** One entry of a stimulus file. Only a press or a power cut has a `hold`, since a pin's entry has no `for`. */
export interface InputEvent {
  readonly time: number;
  readonly action: Action;
  readonly hold?: number;
}

/** What a pin or a button is set to. Undefined for any other action. */
function levelOf(action: Action): { target: string | number; level: number | boolean | null } | undefined {
  // A ramp may not have got there when the next entry comes.
  if ('pin' in action) return { target: action.pin, level: action.over ? NaN : action.volts };
  const press = 'part' in action ? action.action.press : undefined;
  return 'part' in action && typeof press === 'boolean' ? { target: action.part, level: press } : undefined;
}

function edgesOf(gesture: Gesture): InputEvent[] {
  const { action, hold } = gesture;
  const isSplit = hold !== undefined && levelOf(action) !== undefined;
  return startsOf(gesture).flatMap((time) =>
    isSplit
      ? [
          { time, action },
          { time: time + hold, action: undoing(action) },
        ]
      : { time, action, hold },
  );
}

/** What a path does up to a time, in as few entries as it takes. */
export function eventsOf(path: Path, until: number): InputEvent[] {
  const events: InputEvent[] = [];
  /** By pin or button: the index of the event that set it last. */
  const latest = new Map<string | number, number>();
  for (const event of gesturesOf(path)
    .flatMap(edgesOf)
    .sort((left, right) => left.time - right.time)) {
    const set = levelOf(event.action);
    const index = set && latest.get(set.target);
    const before = index === undefined ? undefined : events[index];
    if (set?.level === false) {
      if (before && index !== undefined) events[index] = { ...before, hold: event.time - before.time };
      latest.delete(set.target);
    } else if (event.time <= until && !(before && levelOf(before.action)?.level === set?.level)) {
      if (set) latest.set(set.target, events.length);
      events.push(event);
    }
  }
  return events;
}
