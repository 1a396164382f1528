import type { Expectation } from '../circuit/expectations';
import { formatEntries, formatTime, keysOfInput } from '../circuit/format-stimulus';
import { eventsOf } from './events';
import type { Failure } from './rig';
import type { Setting } from './setting';
import type { Path } from './steps';

/** Each file that the explorer makes says this once. */
export const SIGNATURE = 'Written by st6 explore';

interface FailedPath {
  readonly path: Path;
  /** Of the failure. */
  readonly time: number;
  readonly code: Failure['code'];
  /** The `always` that it broke. */
  readonly invariant: Expectation | undefined;
  readonly story: string;
}

/** The run goes on for this share of its time after the failure, so that a mend which only puts it off is seen. */
const SHARE_AFTER = 0.05;
const LEAST_AFTER_SECONDS = 0.01;

/** A stimulus file that leads to the failure, and has an expectation which fails until that is mended. */
export function findingFile({ path, time, code, invariant, story }: FailedPath, { program, hertz }: Setting): string {
  const keysOf = keysOfInput(program.device, hertz);
  const entries = eventsOf(path, time).map((event) => ({
    time: event.time,
    keys: { ...keysOf(event.action), ...(event.hold === undefined ? {} : { for: formatTime(event.hold, hertz) }) },
  }));
  const seconds = time / hertz;
  const end = Math.round(
    (Math.ceil(1e3 * (seconds + Math.max(seconds * SHARE_AFTER, LEAST_AFTER_SECONDS))) / 1e3) * hertz,
  );
  const comment = `${SIGNATURE}. ${story}`;
  const from = invariant?.timed?.window.from ?? 0;
  const expectation = invariant
    ? { time: from, keys: { always: invariant.keys.always, for: formatTime(end - from, hertz), comment } }
    : { time: end, keys: { without: code, comment } };
  return formatEntries(
    [...entries, expectation].sort((left, right) => left.time - right.time),
    hertz,
  );
}
