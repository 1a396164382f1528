/** In emulated time. A click can be over in none at all, and firmware that scans or debounces would never see it. */
const SHORTEST_PRESS_SECONDS = 0.05;
/** A program that runs very slowly is not waited for. */
const PATIENCE_MS = 2000;

interface Hold {
  /** The emulated time at which the board first showed it down. */
  downSince?: number;
  /** Set once the user has let go. */
  end?: { readonly released: () => void; readonly wallTime: number };
}

/** What the user is holding. The adapter's answers lag behind, and must not take it out of their hands. */
export class Hands {
  private readonly held = new Map<string, Hold>();
  /** Undefined while the program is stopped. */
  private now: number | undefined;

  /** Call with each answer, before `shows`. */
  setTime(now: number | undefined): void {
    this.now = now;
  }

  /** Takes note of how the board has a key, and gives whether to draw it down. */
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
    if (!end || (!isLongEnough && performance.now() - end.wallTime < PATIENCE_MS)) return;
    this.held.delete(name);
    end.released();
  }
}
