import type { Verb } from '../../command-line/verb';
import { bench } from './bench';
import { daemonRestart, daemonStart, daemonStatus, daemonStop } from './daemon';
import { daemonLogs } from './daemon-logs';
import { doctor } from './doctor';
import { watch } from './watch';

export const processVerbs: readonly Verb[] = [
  watch,
  doctor,
  bench,
  daemonStart,
  daemonStop,
  daemonRestart,
  daemonStatus,
  daemonLogs,
];
