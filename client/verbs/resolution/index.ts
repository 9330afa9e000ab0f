import type { Verb } from '../../command-line/verb';
import { lock } from './lock';

export const resolutionVerbs: readonly Verb[] = [lock];
