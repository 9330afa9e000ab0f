import type { Verb } from '../../command-line/verb';

export const projectVerbs: readonly Verb[] = [];
