import type { Client } from '../client';
import type { Sources } from './sources';

/** A log point in a tight loop would bury the editor. */
const MOST_LINES_PER_SECOND = 1000;

/** What a run prints, each line leading to its source. */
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
