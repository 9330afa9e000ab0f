import type { DaemonStatus } from '../../../protocol/daemon/daemon';
import { benchMethod } from '../../../protocol/doctor/bench';
import { doctorMethod } from '../../../protocol/doctor/doctor';
import { type Route, route } from '../../project/route';
import { bench } from './bench';
import { doctor } from './doctor';

/** Only a resident daemon has a status. */
export function doctorRoutes(status?: () => DaemonStatus): Route[] {
  return [
    route(benchMethod, bench),
    route(doctorMethod, (context, { daemonFault }) => doctor(context, status?.(), daemonFault)),
  ];
}
