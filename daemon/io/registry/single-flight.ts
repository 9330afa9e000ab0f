import type { Task } from '../../../protocol/progress';
import { getOrAdd } from '../../core/model/collections';
import { untilAborted } from '../platform/until-aborted';

interface Running<Result> {
  readonly result: Promise<Result>;
  readonly waiting: Task[];
  readonly controller: AbortController;
}

/** Does a piece of work once for all who want it at the same time, and stops it when none of them does any more. */
export class SingleFlight<Result> {
  readonly #running = new Map<string, Running<Result>>();

  async join(key: string, task: Task, work: (task: Task) => Promise<Result>): Promise<Result> {
    task.signal.throwIfAborted();
    const isFirst = !this.#running.has(key);
    const running = getOrAdd(this.#running, key, () => start(task, work));
    if (!isFirst) running.waiting.push(task);
    try {
      return await untilAborted(running.result, task.signal);
    } finally {
      running.waiting.splice(running.waiting.indexOf(task), 1);
      if (running.waiting.length === 0) {
        this.#running.delete(key);
        if (task.signal.aborted) running.controller.abort(task.signal.reason);
      }
    }
  }
}

function start<Result>(first: Task, work: (task: Task) => Promise<Result>): Running<Result> {
  const controller = new AbortController();
  const waiting = [first];
  const result = work({
    signal: controller.signal,
    report(event) {
      for (const task of waiting) task.report(event);
    },
  });
  return { result, waiting, controller };
}
