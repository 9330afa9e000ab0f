import type { Verb } from '../../command-line/verb';
import { register, yank } from './ownership';
import { publish } from './publish';
import { auditRoots, auditSignatures, auditTransparency, rebuild } from './verify';

export const publishingVerbs: readonly Verb[] = [
  publish,
  register,
  yank,
  rebuild,
  auditSignatures,
  auditTransparency,
  auditRoots,
];
