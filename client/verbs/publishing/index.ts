import type { Verb } from '../../command-line/verb';
import { publish } from './publish';

export const publishingVerbs: readonly Verb[] = [publish];
