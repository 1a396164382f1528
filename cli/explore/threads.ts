import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { type MessagePort, Worker } from 'node:worker_threads';
import type { ConfirmJob, ConfirmResult, JobRunner, SearchJob, SearchResult } from '../../core/exploration/jobs';
import type { ProgramFacts } from '../../core/exploration/program-facts';
import type { Searcher } from '../../core/exploration/searcher';
import { InputError, messageOf } from '../../core/text/input-error';

/** What a thread is started with. It runs the same command line, and reads the same files. */
export interface ThreadData {
  readonly facts: ProgramFacts;
  /** Of the image, to tell that the files have not changed meanwhile. */
  readonly crc: number;
}

type Request = { readonly job: SearchJob; readonly features: readonly number[] } | { readonly job: ConfirmJob };
type Result = SearchResult | ConfirmResult;

interface Task {
  readonly request: (thread: Thread) => Request;
  readonly resolve: (result: Result | undefined) => void;
}

interface Thread {
  readonly worker: Worker;
  /** How many features of the log it has been sent. */
  learned: number;
  task: Task | undefined;
}

/** Each thread has a heap of its own, so with more the process could pass 512 MB. */
export const MOST_THREADS = 5;
const YOUNG_GENERATION_MB = 6;

/** V8 would let each heap grow to four times what is alive before it collects. */
const HEAP_GROWTH_PERCENT = 30;
/** Each thread holds all scenarios. With this many inputs in all threads together, they take some 100 MB. */
const MOST_HELD_INPUTS = 100_000;

/** For scenarios with that many inputs. */
export const usualThreads = (inputs: number): number =>
  Math.min(availableParallelism(), MOST_THREADS, Math.max(1, Math.floor(MOST_HELD_INPUTS / inputs)));

/** Hands jobs to threads in their order, so that no thread knows more than its job may. */
export class ThreadPool implements JobRunner {
  /** Why a thread ended before its time. */
  failure: Error | undefined;
  private readonly threads: readonly Thread[];
  private readonly queue: Task[] = [];
  private isClosed = false;

  constructor(count: number, workerData: ThreadData) {
    setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
    this.threads = Array.from({ length: count }, () => {
      const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB };
      const argv = process.argv.slice(2);
      // Its notes on the flags have been printed already.
      const worker = new Worker(process.argv[1], { argv, workerData, resourceLimits, stderr: true });
      const thread: Thread = { worker, learned: 0, task: undefined };
      worker.on('message', (reply: Result | { problem: string }) => {
        if ('problem' in reply) return this.fail(new InputError(reply.problem));
        thread.task?.resolve(reply);
        thread.task = undefined;
        this.dispatch();
      });
      worker.on('error', (error: Error) => this.fail(error));
      worker.on('exit', () => this.fail(new InputError('A thread of the search has ended before its time.')));
      return thread;
    });
  }

  search(job: SearchJob, log: readonly number[]): Promise<SearchResult | undefined> {
    return this.submit((thread) => {
      const features = log.slice(thread.learned, job.epoch);
      thread.learned = job.epoch;
      return { job, features };
    }) as Promise<SearchResult | undefined>;
  }

  confirm(job: ConfirmJob): Promise<ConfirmResult | undefined> {
    return this.submit(() => ({ job })) as Promise<ConfirmResult | undefined>;
  }

  /** Ends the threads at once. Jobs that are not done give undefined. */
  close(): void {
    this.isClosed = true;
    for (const { worker, task } of this.threads) {
      task?.resolve(undefined);
      void worker.terminate();
    }
    for (const { resolve } of this.queue.splice(0)) resolve(undefined);
  }

  private fail(error: Error): void {
    if (this.isClosed) return;
    this.failure = error;
    this.close();
  }

  private submit(request: Task['request']): Promise<Result | undefined> {
    return new Promise((resolve) => {
      if (this.isClosed) return resolve(undefined);
      this.queue.push({ request, resolve });
      this.dispatch();
    });
  }

  private dispatch(): void {
    for (const thread of this.threads) {
      if (thread.task) continue;
      thread.task = this.queue.shift();
      if (thread.task) thread.worker.postMessage(thread.task.request(thread));
    }
  }
}

/** The thread's side. */
export function serveJobs(port: MessagePort, start: () => Searcher): void {
  try {
    const searcher = start();
    port.on('message', (request: Request) =>
      port.postMessage(
        'features' in request ? searcher.search(request.job, request.features) : searcher.confirm(request.job),
      ),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    port.postMessage({ problem: `Each thread reads the files again, and that failed: ${messageOf(error)}` });
  }
}
