import type { Environment } from './environment';
import type { Problem, Warning } from './problem';
import type { RelockEvent } from './relock/events';
import type { Span, Tracer } from './trace';

/** The `value` of a `$/progress` notification. */
export type ProgressEvent =
  /** Long work. With `done` and `total` it is drawn as a bar. */
  | { readonly kind: 'work'; readonly title: string; readonly done?: number; readonly total?: number }
  /** A line worth keeping on the screen, such as a retry or a wait. */
  | { readonly kind: 'note'; readonly message: string }
  | { readonly kind: 'warning'; readonly warning: Warning }
  /** Why there is no solution, ahead of the search for fixes. The request then fails with this problem and its fixes. */
  | { readonly kind: 'conflict'; readonly problem: Problem }
  /** Only to a caller that asks for a `trace`: once, just before the answer. */
  | { readonly kind: 'spans'; readonly spans: readonly Span[] }
  /** Only from `watch`. */
  | { readonly kind: 'relock'; readonly event: RelockEvent };

/** How running work talks to whoever asked for it, and learns that they no longer want it. */
export interface Task extends Tracer {
  /** What to call it when it keeps another waiting. */
  readonly label?: string;
  /** Nobody typed a command for it, so it may not open a prompt. */
  readonly isBackground?: boolean;
  readonly signal: AbortSignal;
  report(event: ProgressEvent): void;
  /**
   * Asks the caller for all its variables, which git and its credential helpers may need. They are for one run of git,
   * and never to be kept. Nothing comes back where the request's `env` is all that there is.
   */
  wholeEnvironment?(): Promise<Environment | undefined>;
}

export function warn(task: Task, warning: Warning): void {
  task.report({ kind: 'warning', warning });
}
