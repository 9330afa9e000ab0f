import type { Verb } from '../../command-line/verb';
import { add, remove } from './add';
import { lock, update, upgrade } from './lock';
import { outdated } from './outdated';
import { licenses, tree } from './tree';
import { why, whyCapability, whyNot } from './why';

export const resolutionVerbs: readonly Verb[] = [
  add,
  remove,
  lock,
  update,
  upgrade,
  tree,
  why,
  whyNot,
  whyCapability,
  outdated,
  licenses,
];
