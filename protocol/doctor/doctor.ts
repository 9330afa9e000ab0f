import * as v from 'valibot';
import { defineMethod } from '../method';

export interface Check {
  /** What was checked: `daemon`, `store`, `registry` and so on. */
  readonly name: string;
  /** A warning leaves commands working. */
  readonly status: 'ok' | 'warning' | 'failed';
  readonly message: string;
  /** How to fix it. */
  readonly hint?: string;
}

export interface DoctorResult {
  /** No check failed. */
  readonly ok: boolean;
  readonly checks: readonly Check[];
}

export const doctorMethod = defineMethod('doctor', {
  /** Why the caller could not start or reach a daemon, which only the caller can know. */
  daemonFault: v.optional(v.object({ message: v.string(), hint: v.optional(v.string()) })),
}).returning<DoctorResult>();
