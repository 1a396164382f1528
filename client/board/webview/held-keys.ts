/**
 * A press lasts at least this long in emulated time. A click may take none at all, and firmware that scans or debounces
 * would miss it.
 */
const SHORTEST_PRESS_SECONDS = 0.05;
/** If the program runs very slowly, release the key after this much real time anyway. */
const RELEASE_TIMEOUT_MS = 2000;

interface Hold {
  /** The emulated time at which the adapter first reported the key as down. */
  downSince?: number;
  /** Set once the user has let go. */
  end?: { readonly released: () => void; readonly wallTime: number };
}

/** The keys that the user is holding. The adapter's answers lag behind, and must not make a held key look released. */
export class HeldKeys {
  private readonly held = new Map<string, Hold>();
  /** The emulated time, or undefined while the program is stopped. */
  private now: number | undefined;

  /** Call with each answer from the adapter, before `shows`. */
  setTime(now: number | undefined): void {
    this.now = now;
  }

  /** Records whether the adapter reports a key as down, and returns whether to draw it down. */
  shows(name: string, isDown: boolean): boolean {
    const hold = this.held.get(name);
    if (hold && isDown) hold.downSince ??= this.now;
    this.endIfDue(name);
    return isDown || this.held.has(name);
  }

  press(name: string, pressed: () => void): void {
    const earlier = this.held.get(name);
    if (earlier) return void (earlier.end = undefined);
    this.held.set(name, {});
    pressed();
  }

  release(name: string, released: () => void): void {
    const hold = this.held.get(name);
    if (hold) hold.end ??= { released, wallTime: performance.now() };
    this.endIfDue(name);
  }

  private endIfDue(name: string): void {
    const { end, downSince = Infinity } = this.held.get(name) ?? {};
    const isLongEnough = this.now === undefined || this.now - downSince >= SHORTEST_PRESS_SECONDS;
    if (!end || (!isLongEnough && performance.now() - end.wallTime < RELEASE_TIMEOUT_MS)) return;
    this.held.delete(name);
    end.released();
  }
}
