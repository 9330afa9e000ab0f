import type { DaemonStatus } from '../../../protocol/daemon/daemon';
import { benchMethod } from '../../../protocol/doctor/bench';
import { doctorMethod } from '../../../protocol/doctor/doctor';
import { watchMethod } from '../../../protocol/relock/watch';
import { type Route, route } from '../../project/route';
import { watchProject } from '../relock/watch';
import { bench } from './bench';
import { doctor } from './doctor';

/** Only a resident daemon has a status. */
export function processRoutes(status?: () => DaemonStatus): Route[] {
  return [
    route(watchMethod, watchProject, { lasting: true }),
    route(benchMethod, bench),
    route(doctorMethod, (context, { daemonFault }) => doctor(context, status?.(), daemonFault)),
  ];
}
