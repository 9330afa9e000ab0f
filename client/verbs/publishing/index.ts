import type { Verb } from '../../command-line/verb';
import { register, yank } from './ownership';
import { publish } from './publish';

export const publishingVerbs: readonly Verb[] = [publish, register, yank];
