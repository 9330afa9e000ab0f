import { benchMethod } from '../../../protocol/methods/bench';
import type { DaemonStatus } from '../../../protocol/methods/daemon';
import { doctorMethod } from '../../../protocol/methods/doctor';
import { watchMethod } from '../../../protocol/methods/watch';
import { bench } from '../../operations/process/bench';
import { doctor } from '../../operations/process/doctor';
import { watchProject } from '../../operations/process/watch';
import { type Route, route } from '../route';

/** Only a resident daemon has a status. */
export function processRoutes(status?: () => DaemonStatus): Route[] {
  return [
    route(watchMethod, watchProject, { lasting: true }),
    route(benchMethod, bench),
    route(doctorMethod, (context, { daemonFault }) => doctor(context, status?.(), daemonFault)),
  ];
}
