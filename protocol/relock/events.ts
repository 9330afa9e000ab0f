import type { Change, LockResult } from '../dependencies/lock';
import type { Problem } from '../problem';

/** What happens to a watched project. Each `relocking` is followed by `done`, `failed` or `cancelled`. */
export type RelockEvent =
  /** A manifest or the lock differs from the last look. */
  | { readonly kind: 'changed' }
  /** Git has an operation open, such as "a rebase". */
  | { readonly kind: 'waiting'; readonly operation: string }
  | { readonly kind: 'relocking' }
  | ({ readonly kind: 'done'; readonly ms: number } & RelockOutcome)
  | { readonly kind: 'failed'; readonly problem: Problem }
  /** A newer save, a command or git got in the way, and nothing was written. */
  | { readonly kind: 'cancelled' }
  /** The system refused to watch, so the files are read once a second. */
  | { readonly kind: 'polling'; readonly reason: string };

export interface RelockOutcome {
  /** False if the lock fitted already. */
  readonly written: boolean;
  readonly changes: readonly Change[];
  /** Those of the dependencies that were just added. */
  readonly acceptedCapabilities: LockResult['acceptedCapabilities'];
}

export interface WatchStatus {
  readonly root: string;
  /** False where the project is only watched, for an editor or `watch`. */
  readonly autoRelock: boolean;
  readonly folders: number;
  /** Why the project is polled, if it is. */
  readonly polling?: string;
}
