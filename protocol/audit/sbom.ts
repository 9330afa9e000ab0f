import * as v from 'valibot';
import { defineMethod, flag } from '../method';

export const sbomFormats = ['cyclonedx', 'spdx'] as const;

export type SbomFormat = (typeof sbomFormats)[number];

const format = v.optional(v.picklist(sbomFormats));
const optionalText = v.optional(v.string());

/** A `subject` is a locked package, a tarball or an SBOM file. Without one, it is the project. */
export const sbomShowMethod = defineMethod('sbom/show', {
  subject: optionalText,
  format,
  target: optionalText,
  dev: flag,
  workspace: flag,
  out: optionalText,
}).returning<SbomDocument>();

/** Without a `subject`, the SBOMs of every locked registry package are checked. */
export const sbomVerifyMethod = defineMethod('sbom/verify', { subject: optionalText }).returning<SbomVerification>();

export const sbomConvertMethod = defineMethod('sbom/convert', {
  file: v.string(),
  to: format,
  out: optionalText,
}).returning<SbomDocument>();

/** Without `new`, it is the project as it is now. */
export const sbomDiffMethod = defineMethod('sbom/diff', { old: v.string(), new: optionalText }).returning<SbomDiff>();

export interface SbomDocument {
  readonly format: SbomFormat;
  readonly document: object;
  /** The file that `out` named. */
  readonly path?: string;
}

export interface SbomVerification {
  readonly verified: readonly VerifiedSbom[];
  /** The packages that hold none, as `name@version`. */
  readonly missing: readonly string[];
}

export interface VerifiedSbom {
  /** A package as `name@version`, or a file. */
  readonly subject: string;
  readonly formats: readonly SbomFormat[];
  readonly components: number;
  /** What it was found to agree with. Absent for a file that is about some other project, which is only valid. */
  readonly against?: 'packed-lock' | 'project';
}

export interface SbomDiff {
  readonly changes: readonly ComponentChange[];
}

/** Without `from` it was added, and without `to` removed. A component that has no version has an empty one. */
export interface ComponentChange {
  readonly name: string;
  readonly from?: string;
  readonly to?: string;
  /** What else differs, such as `gains fs.read`. */
  readonly details: readonly string[];
}
