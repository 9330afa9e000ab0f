import { setImmediate as nextTurn } from 'node:timers/promises';
import { ProblemError } from '../../../protocol/problem';
import type { Task } from '../../../protocol/progress';
import type { Provider } from '../../core/resolver/request';
import type { IndexReader } from './resolution-cache';

/** The longest that a solve keeps other requests waiting. */
const sliceMs = 5;
const quietMs = 300;

/** Connects the resolver to a request: its index files, its progress, its cancellation and the watchdog. */
export function providerOf(task: Task, indexes: IndexReader, limitMs = 60_000): Provider {
  let packagesRead = 0;
  let sliceStart = performance.now();
  let nextReport = sliceStart + quietMs;
  // Waiting for the network has its own time-outs, and does not count.
  let deadline = sliceStart + limitMs;

  const reportIfDue = (now: number): void => {
    if (now < nextReport) return;
    nextReport = now + 100;
    task.report({ kind: 'work', title: `Resolving (${packagesRead} packages read)` });
  };
  return {
    prefetch: (wanted) => indexes.prefetch(wanted),
    async index(registry, name) {
      const start = performance.now();
      const index = await indexes.index(registry, name);
      deadline += performance.now() - start;
      packagesRead++;
      reportIfDue(start);
      return index;
    },
    pause() {
      const now = performance.now();
      if (now - sliceStart < sliceMs) return undefined;
      if (now > deadline) throw outOfTime(limitMs);
      reportIfDue(now);
      return nextTurn().then(() => {
        task.signal.throwIfAborted();
        sliceStart = performance.now();
      });
    },
  };
}

function outOfTime(limitMs: number): ProblemError {
  return new ProblemError({
    code: 'M057_SOLVER_E001',
    message: `solving was stopped at the limit of ${limitMs / 1000} s`,
    hint: 'give the widest ranges in the manifest, such as `*`, a lower bound, so that fewer old releases have to be tried',
  });
}
