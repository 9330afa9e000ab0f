import type { Verb } from '../../command-line/verb';
import { daemonRestart, daemonStart, daemonStatus, daemonStop } from './daemon';
import { daemonLogs } from './daemon-logs';

export const processVerbs: readonly Verb[] = [daemonStart, daemonStop, daemonRestart, daemonStatus, daemonLogs];
