// An operation is one verb's work. It returns data and never prints, and it does not know which way it was called.

import type { CommonParams } from '../../protocol/method';
import type { Task } from '../../protocol/progress';
import type { AbsolutePath } from '../core/model/path';
import type { DaemonState } from './daemon-state';

/** All that an operation knows of its caller. */
export interface Context extends Task, Omit<CommonParams, 'cwd' | 'envOnRequest' | 'trace' | 'progressToken'> {
  readonly daemon: DaemonState;
  readonly cwd: AbsolutePath;
  /** The caller asked for the dry run, so it fails where the write would. A mere preview, as in `audit fix`, does not. */
  readonly checksWrites?: boolean;
}
