import type { Client } from '../client';
import type { Sources } from './sources';

/** The output is limited because a log point in a tight loop would flood the editor. */
const MOST_LINES_PER_SECOND = 1000;

/** Prints a run's messages to the debug console, each with a link to its source line. */
export class RunConsole {
  private windowStart = 0;
  private printed = 0;
  private dropped = 0;

  constructor(
    private readonly client: Client,
    private readonly sources: Sources,
  ) {}

  print(text: string, address: number, category: 'console' | 'stderr' = 'console'): void {
    if (performance.now() - this.windowStart > 1000) {
      this.flush();
      this.windowStart = performance.now();
    }
    if (++this.printed > MOST_LINES_PER_SECOND) this.dropped++;
    else this.client.print(text, category, this.sources.placeOf(this.sources.map.statementAt(address)));
  }

  flush(): void {
    if (this.dropped > 0)
      this.client.print(`${this.dropped} lines were left out: the console takes ${MOST_LINES_PER_SECOND} a second.`);
    this.printed = this.dropped = 0;
  }
}
