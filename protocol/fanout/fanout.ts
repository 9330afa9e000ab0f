import * as v from 'valibot';
import { defineMethod, flag, strings } from '../method';
import type { Problem } from '../problem';

const out = v.optional(v.pipe(v.string(), v.nonEmpty('it is empty')));

export const fanOutMethod = defineMethod('publish/targets', {
  targets: strings,
  strict: flag,
  noUpload: flag,
  /** For npm. */
  otp: v.optional(v.string()),
  out,
}).returning<FanOutResult>();

export const emitWorkflowMethod = defineMethod('publish/workflow', {
  targets: strings,
  strict: flag,
  service: v.optional(v.picklist(['github', 'gitlab'])),
  out,
}).returning<WorkflowResult>();

export const auditCrossTargetMethod = defineMethod('audit/cross-target', {
  targets: strings,
}).returning<CrossTargetAudit>();

export interface FanOutResult {
  readonly name: string;
  readonly version: string;
  readonly targets: readonly TargetReport[];
  /** The problem of the first target that failed. */
  readonly error?: Problem;
}

export interface TargetReport {
  readonly target: string;
  /** `skipped` is what `--strict` leaves undone after a failure. */
  readonly status: 'planned' | 'built' | 'published' | 'already-published' | 'failed' | 'skipped';
  /** As the ecosystem spells them. Absent where the build failed. */
  readonly name?: string;
  readonly version?: string;
  /** How it is uploaded, and with what credential. */
  readonly route?: string;
  readonly dependencies: readonly { readonly name: string; readonly range: string }[];
  readonly artifacts: readonly ArtifactReport[];
  readonly problem?: Problem;
}

export interface ArtifactReport {
  readonly file: string;
  readonly bytes: number;
  readonly sha256: string;
  /** Where `out` has left it. */
  readonly path?: string;
}

export interface WorkflowResult {
  readonly path: string;
  readonly text: string;
  /** False where the file held this text already. */
  readonly changed: boolean;
  /** What must be set up on the service and the registries before the first run. */
  readonly setUp: readonly string[];
}

export interface CrossTargetAudit {
  readonly dependencies: readonly DownstreamStatus[];
}

export interface DownstreamStatus {
  readonly target: string;
  /** `name@version`, as locked. */
  readonly package: string;
  /** As the ecosystem would spell it. */
  readonly downstream?: string;
  readonly status: 'present' | 'missing' | 'unknown';
  readonly reason?: string;
}
