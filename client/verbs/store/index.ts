import type { Verb } from '../../command-line/verb';

export const storeVerbs: readonly Verb[] = [];
