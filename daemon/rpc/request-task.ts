import { maskSecrets } from '../../protocol/mask-secrets';
import { type Warning, withoutSecrets } from '../../protocol/problem';
import type { ProgressEvent, Task } from '../../protocol/progress';
import type { Span } from '../../protocol/trace';

const workIntervalMs = 40;

export interface RequestTask extends Task {
  /** Each once, in the order given. */
  warnings(): Warning[];
  /** Sends the spans all at once, since sending each as it ends would distort the times. */
  sendTrace(): void;
}

/** Gathers a request's warnings, and thins out its `work` events so that an operation may report as often as it likes. */
export function requestTask(signal: AbortSignal, trace: boolean, send: (event: ProgressEvent) => void): RequestTask {
  const spans: Span[] = [];
  const warnings = new Map<string, Warning>();
  let lastWork = { title: '', at: 0 };
  return {
    signal,
    trace,
    warnings: () => [...warnings.values()],
    sendTrace() {
      if (trace) send({ kind: 'spans', spans: spans.splice(0) });
    },
    report(event) {
      if (event.kind === 'spans') {
        spans.push(...event.spans);
      } else if (event.kind === 'conflict') {
        send({ ...event, problem: withoutSecrets(event.problem) });
      } else if (event.kind === 'warning') {
        const key = JSON.stringify(event.warning);
        if (warnings.has(key)) return;
        const warning = withoutSecrets(event.warning);
        warnings.set(key, warning);
        send({ kind: 'warning', warning });
      } else if (event.kind === 'note') {
        send({ ...event, message: maskSecrets(event.message) });
      } else if (event.kind === 'relock') {
        send(event);
      } else {
        const at = performance.now();
        const isLast = event.total !== undefined && event.done === event.total;
        if (event.title === lastWork.title && at - lastWork.at < workIntervalMs && !isLast) return;
        lastWork = { title: event.title, at };
        send({ ...event, title: maskSecrets(event.title) });
      }
    },
  };
}
