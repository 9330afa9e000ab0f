import type { Verb } from '../../command-line/verb';

export const resolutionVerbs: readonly Verb[] = [];
