import { publishMethod } from '../../../protocol/methods/publish';
import { registerMethod, yankMethod } from '../../../protocol/methods/publishers';
import { rebuildMethod } from '../../../protocol/methods/rebuild';
import { auditRootsMethod, auditSignaturesMethod, auditTransparencyMethod } from '../../../protocol/methods/trust';
import { auditSignatures } from '../../operations/publishing/audit-signatures';
import { type Route, route } from '../route';

const withCredentials = { inProcessOnly: true };

export const publishingRoutes: readonly Route[] = [
  route(
    publishMethod,
    async (context, params) => (await import('../../operations/publishing/publish')).publish(context, params),
    withCredentials,
  ),
  route(
    registerMethod,
    async (context, params) => (await import('../../operations/publishing/register')).register(context, params),
    withCredentials,
  ),
  route(
    yankMethod,
    async (context, params) => (await import('../../operations/publishing/yank')).yank(context, params),
    withCredentials,
  ),
  route(rebuildMethod, async (context, params) =>
    (await import('../../operations/publishing/rebuild')).rebuild(context, params),
  ),
  route(auditSignaturesMethod, auditSignatures),
  route(auditTransparencyMethod, (context, params) => auditSignatures(context, { ...params, asksLog: true })),
  // The TUF client takes its network settings from its own process.
  route(
    auditRootsMethod,
    async (context, params) => (await import('../../operations/publishing/audit-roots')).auditRoots(context, params),
    { inProcessOnly: true },
  ),
];
