import { auditCrossTargetMethod, emitWorkflowMethod, fanOutMethod } from '../../../protocol/fanout/fanout';
import { type Route, route } from '../../project/route';

const inProcessOnly = { inProcessOnly: true };

export const fanoutRoutes: readonly Route[] = [
  route(fanOutMethod, async (context, params) => (await import('./fan-out')).fanOut(context, params), inProcessOnly),
  route(
    emitWorkflowMethod,
    async (context, params) => (await import('./emit-workflow')).emitWorkflow(context, params),
    inProcessOnly,
  ),
  route(
    auditCrossTargetMethod,
    async (context, params) => (await import('./audit-cross-target')).auditCrossTarget(context, params),
    inProcessOnly,
  ),
];
