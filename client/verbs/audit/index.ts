import type { Verb } from '../../command-line/verb';
import { auditCrossTarget } from '../fanout/audit-cross-target';
import { audit } from './audit';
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
