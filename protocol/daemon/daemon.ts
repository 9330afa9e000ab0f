import { defineMethod } from '../method';
import type { WatchStatus } from '../relock/events';

export interface DaemonStatus {
  readonly running: true;
  readonly pid: number;
  readonly socket: string;
  readonly version: string;
  readonly build: string;
  readonly home: string;
  readonly log: string;
  readonly uptimeSeconds: number;
  readonly memoryBytes: number;
  /** Other than the one that asks. */
  readonly clients: number;
  readonly projects: readonly WatchStatus[];
}

export const daemonStatusMethod = defineMethod('daemon/status', {}).returning<DaemonStatus>();

/** The daemon answers, lets running requests finish, and closes this connection once another daemon could start. */
export const daemonStopMethod = defineMethod('daemon/stop', {}).returning<{ readonly pid: number }>();
