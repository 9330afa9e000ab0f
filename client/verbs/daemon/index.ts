import type { Verb } from '../../command-line/verb';
import { bench } from '../doctor/bench';
import { doctor } from '../doctor/doctor';
import { watch } from '../relock/watch';
import { daemonRestart, daemonStart, daemonStatus, daemonStop } from './daemon';
import { daemonLogs } from './daemon-logs';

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
