// Spreads jobs over this thread and a few workers. A job is a function of plain data, so it runs the same anywhere.

import { availableParallelism } from 'node:os';
import { type MessagePort, Worker } from 'node:worker_threads';
import { type Problem, ProblemError } from '../../../protocol/problem';
import { callerUmask, withUmask } from './umask';
import { onAbort } from './until-aborted';

export type Jobs = Readonly<Record<string, (signal: AbortSignal, input: never) => Promise<unknown>>>;

interface Job {
  readonly id: number;
  readonly name: string;
  readonly input: unknown;
  readonly umask: number;
}

type Outcome = { readonly result: unknown } | { readonly problem: Problem } | { readonly error: unknown };
type ToWorker = { readonly start: readonly Job[] } | { readonly cancel: number };
type FromWorker = 'ready' | (Outcome & { readonly id: number });

interface Waiting {
  readonly job: Job;
  readonly signal: AbortSignal;
  settle(outcome: Outcome): void;
}

/** More would only queue up at the disk. */
const mostWorkers = 3;
/** Enough that a worker does not run dry while this thread is busy. */
const jobsPerWorker = 8;
/** This thread takes jobs for so long before it looks for requests again. */
const sliceMs = 2;
const idleMs = 60_000;

export class ThreadPool<Table extends Jobs> {
  readonly #queue: Waiting[] = [];
  /** What each is running, by id. Absent until it has started. */
  readonly #workers = new Map<Worker, Map<number, Waiting> | undefined>();
  #lastId = 0;
  #isScheduled = false;
  #idleTimer: NodeJS.Timeout | undefined;

  /** The script calls `serveJobs` with the same table. */
  constructor(
    private readonly jobs: Table,
    private readonly script: string,
  ) {}

  /** Says that enough work is coming to pay for the workers' start. Without them, every job runs on this thread. */
  startWorkers(): void {
    const wanted = Math.min(availableParallelism() - 1, mostWorkers);
    while (this.#workers.size < wanted) this.#startWorker();
    this.#idleTimer ??= setTimeout(() => this.#stopIdleWorkers(), idleMs).unref();
    this.#idleTimer.refresh();
  }

  /** A cancelled job is waited for too, so that its caller can remove what it was writing. */
  run<Name extends keyof Table & string>(
    signal: AbortSignal,
    name: Name,
    input: Parameters<Table[Name]>[1],
  ): ReturnType<Table[Name]> {
    return new Promise((resolve, reject) => {
      const settle = (outcome: Outcome): void => {
        if ('result' in outcome) resolve(outcome.result);
        else if (signal.aborted) reject(signal.reason);
        else reject('problem' in outcome ? new ProblemError(outcome.problem) : outcome.error);
      };
      this.#queue.push({ job: { id: ++this.#lastId, name, input, umask: callerUmask() }, signal, settle });
      this.#schedule();
    }) as ReturnType<Table[Name]>;
  }

  #schedule(): void {
    if (this.#isScheduled || this.#queue.length === 0) return;
    this.#isScheduled = true;
    setImmediate(async () => {
      this.#feedWorkers();
      const sliceEnd = performance.now() + sliceMs;
      while (performance.now() < sliceEnd) {
        const next = this.#queue.shift();
        if (!next) break;
        const running = perform(this.jobs, next.job, next.signal).then(next.settle);
        // A long job gives way by itself, and must not keep the others waiting.
        await Promise.race([running, new Promise(setImmediate)]);
      }
      this.#isScheduled = false;
      this.#schedule();
    });
  }

  #feedWorkers(): void {
    for (const [worker, running] of this.#workers) {
      const taken = running ? this.#queue.splice(0, jobsPerWorker - running.size) : [];
      if (taken.length === 0) continue;
      const send = (message: ToWorker): void => worker.postMessage(message);
      worker.ref();
      send({ start: taken.map(({ job }) => job) });
      for (const { job, signal, settle } of taken) {
        const stopListening = onAbort(signal, () => send({ cancel: job.id }));
        running?.set(job.id, {
          job,
          signal,
          settle(outcome) {
            stopListening();
            settle(outcome);
          },
        });
      }
    }
  }

  #startWorker(): void {
    const worker = new Worker(this.script, { resourceLimits: { maxYoungGenerationSizeMb: 8 } });
    const running = new Map<number, Waiting>();
    let error: unknown = new Error('a worker thread has stopped');
    this.#workers.set(worker, undefined);
    worker.on('message', (message: FromWorker) => {
      if (message === 'ready') {
        this.#workers.set(worker, running);
      } else {
        running.get(message.id)?.settle(message);
        running.delete(message.id);
      }
      if (running.size === 0) worker.unref();
      if (running.size <= jobsPerWorker / 2) this.#feedWorkers();
    });
    worker.on('error', (cause) => (error = cause));
    worker.on('exit', () => {
      this.#workers.delete(worker);
      for (const { settle } of running.values()) settle({ error });
    });
    worker.unref();
  }

  #stopIdleWorkers(): void {
    for (const [worker, running] of this.#workers) {
      if (!running || running.size > 0) continue;
      this.#workers.delete(worker);
      void worker.terminate();
    }
    if (this.#workers.size > 0) this.#idleTimer?.refresh();
  }
}

/** A worker's side of the pool. */
export function serveJobs(port: MessagePort, jobs: Jobs): void {
  const running = new Map<number, AbortController>();
  const send = (message: FromWorker): void => port.postMessage(message);
  const start = async (job: Job): Promise<void> => {
    const work = new AbortController();
    running.set(job.id, work);
    await new Promise(setImmediate);
    send({ id: job.id, ...(await perform(jobs, job, work.signal)) });
    running.delete(job.id);
  };
  port.on('message', (message: ToWorker) => {
    if ('cancel' in message) running.get(message.cancel)?.abort();
    else for (const job of message.start) void start(job);
  });
  send('ready');
}

async function perform(jobs: Jobs, { name, input, umask }: Job, signal: AbortSignal): Promise<Outcome> {
  try {
    signal.throwIfAborted();
    return { result: await withUmask(umask, () => jobs[name]?.(signal, input as never)) };
  } catch (error) {
    return error instanceof ProblemError ? { problem: error.problem } : { error };
  }
}
