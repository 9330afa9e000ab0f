import { auditCrossTargetMethod, emitWorkflowMethod, fanOutMethod } from '../../../protocol/methods/fanout';
import { type Route, route } from '../route';

const inProcessOnly = { inProcessOnly: true };

export const fanoutRoutes: readonly Route[] = [
  route(
    fanOutMethod,
    async (context, params) => (await import('../../operations/fanout/fan-out')).fanOut(context, params),
    inProcessOnly,
  ),
  route(
    emitWorkflowMethod,
    async (context, params) => (await import('../../operations/fanout/emit-workflow')).emitWorkflow(context, params),
    inProcessOnly,
  ),
  route(
    auditCrossTargetMethod,
    async (context, params) => (await import('../../operations/fanout/cross-target')).auditCrossTarget(context, params),
    inProcessOnly,
  ),
];
