import type { JobRunner } from './jobs';
import { Searcher } from './searcher';
import type { Setting } from './setting';

/** Runs each job at once, on the caller's thread. */
export function localRunner(setting: Setting): JobRunner {
  const searcher = new Searcher(setting);
  return {
    search: (job, features) => Promise.resolve(searcher.search(job, features.slice(searcher.learned, job.epoch))),
    confirm: (job) => Promise.resolve(searcher.confirm(job)),
  };
}
