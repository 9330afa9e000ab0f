import type { Verb } from '../../command-line/verb';
import { auditRoots, auditSignatures, auditTransparency, rebuild } from '../audit/signatures';
import { register, yank } from './ownership';
import { publish } from './publish';

export const publishingVerbs: readonly Verb[] = [
  publish,
  register,
  yank,
  rebuild,
  auditSignatures,
  auditTransparency,
  auditRoots,
];
