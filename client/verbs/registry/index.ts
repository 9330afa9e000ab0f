import type { Verb } from '../../command-line/verb';

export const registryVerbs: readonly Verb[] = [];
