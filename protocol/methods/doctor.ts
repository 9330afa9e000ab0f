import { defineMethod } from '../method';

export interface Check {
  /** What was checked: `daemon`, `store`, `registry` and so on. */
  readonly name: string;
  /** A warning leaves commands working. */
  readonly status: 'ok' | 'warning' | 'failed';
  readonly message: string;
  /** How to mend it. */
  readonly hint?: string;
}

export interface DoctorResult {
  /** No check failed. */
  readonly ok: boolean;
  readonly checks: readonly Check[];
}

export const doctorMethod = defineMethod('doctor', {}).returning<DoctorResult>();
