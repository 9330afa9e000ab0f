import type { Verb } from '../../command-line/verb';
import { audit } from './audit';
import { auditCrossTarget } from './cross-target';
import { auditFix } from './fix';
import { sbomConvert, sbomDiff, sbomShow, sbomVerify } from './sbom';

export const auditingVerbs: readonly Verb[] = [
  audit,
  auditFix,
  sbomShow,
  sbomVerify,
  sbomConvert,
  sbomDiff,
  auditCrossTarget,
];
