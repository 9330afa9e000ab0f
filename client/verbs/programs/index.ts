import type { Verb } from '../../command-line/verb';
import { auditCapabilities, permissions } from './capabilities';
import { check } from './check';
import { link } from './link';
import { run, test } from './run';

export const linkingVerbs: readonly Verb[] = [run, test, check, link, permissions, auditCapabilities];
