import type { Verb } from '../../command-line/verb';

export const linkingVerbs: readonly Verb[] = [];
