import { defineMethod } from '../method';

export interface WatchResult {
  readonly root: string;
  /** Why a save will not relock, if it will not. */
  readonly inactive?: string;
}

/** Answers at once, and then reports each event as progress of kind `relock` until the client leaves. */
export const watchMethod = defineMethod('watch', {}).returning<WatchResult>();
