import { type Field, optional, timeReader, value } from '../fields';
import type { PartContext } from '../part';

/**
 * When a bouncing contact opens or closes, as shares of the bounce time. The number of edges is odd, so the contact
 * ends in the new state.
 */
const EDGES = [0, 0.06, 0.17, 0.25, 0.44, 0.51, 0.76, 0.83, 1];

export const BOUNCE: Field<number> = optional(
  value('how long a contact bounces', timeReader('bounce'), [undefined, '1ms', '5ms', '20ms']),
  0,
);

/** The contacts of a button or a keypad. Each change is a burst of edges, the same in every run. */
export class Contacts {
  readonly state;
  private readonly edges: readonly number[];
  private readonly rearm: () => void;

  /** `changed` is called after each edge. */
  constructor(
    count: number,
    private readonly bounce: number,
    private readonly context: PartContext,
    private readonly changed: () => void,
  ) {
    this.edges = bounce > 0 ? EDGES : [0];
    const filled = <T>(first: T): T[] => Array<T>(count).fill(first);
    this.state = { pressed: filled(false), changedAt: filled(0), edgesDone: filled(this.edges.length) };
    const times = (): number[] => this.state.pressed.map((_, index) => this.nextEdge(index));
    const nextOfAll = (): number => Math.min(...times());
    this.rearm = context.alarm(nextOfAll, () => {
      this.state.edgesDone[times().indexOf(nextOfAll())]++;
      changed();
    });
  }

  isClosed(index: number): boolean {
    return this.state.pressed[index] === (this.state.edgesDone[index] % 2 === 1);
  }

  press(index: number, isPressed: boolean): void {
    const { pressed, changedAt, edgesDone } = this.state;
    if (pressed[index] === isPressed) return;
    [pressed[index], changedAt[index], edgesDone[index]] = [isPressed, this.context.now(), 1];
    this.changed();
    this.rearm();
  }

  private nextEdge(index: number): number {
    const share = this.edges.at(this.state.edgesDone[index]);
    return share === undefined ? Infinity : this.state.changedAt[index] + share * this.bounce * this.context.hertz;
  }
}
