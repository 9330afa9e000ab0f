import type { Warning } from './problem';
import type { RelockEvent } from './relock';

/** The `value` of a `$/progress` notification. */
export type ProgressEvent =
  /** Long work. With `done` and `total` it is drawn as a bar. */
  | { readonly kind: 'work'; readonly title: string; readonly done?: number; readonly total?: number }
  /** A line worth keeping on the screen, such as a retry or a wait. */
  | { readonly kind: 'note'; readonly message: string }
  | { readonly kind: 'warning'; readonly warning: Warning }
  /** Only from `watch`. */
  | { readonly kind: 'relock'; readonly event: RelockEvent };

/** How running work talks to whoever asked for it, and learns that they no longer want it. */
export interface Task {
  /** What to call it when it keeps another waiting. */
  readonly label?: string;
  readonly signal: AbortSignal;
  report(event: ProgressEvent): void;
}

export function warn(task: Task, warning: Warning): void {
  task.report({ kind: 'warning', warning });
}
