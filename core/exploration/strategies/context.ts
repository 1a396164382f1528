import type { Generator } from '../generator';
import type { SearchJob } from '../jobs';
import type { Random } from '../random';
import type { Setting } from '../setting';
import type { Walker } from '../walker';

/** What a strategy works with, for one job. */
export interface JobContext {
  readonly job: SearchJob;
  readonly setting: Setting;
  readonly walker: Walker;
  readonly generator: Generator;
  readonly random: Random;
}
