import { auditRootsMethod, auditSignaturesMethod, auditTransparencyMethod } from '../../../protocol/audit/signatures';
import { publishMethod } from '../../../protocol/publish/publish';
import { registerMethod, yankMethod } from '../../../protocol/publish/publishers';
import { rebuildMethod } from '../../../protocol/publish/rebuild';
import { type Route, route } from '../../project/route';
import { auditSignatures } from '../audit/signatures';

const withCredentials = { inProcessOnly: true };

export const publishingRoutes: readonly Route[] = [
  route(
    publishMethod,
    async (context, params) => (await import('./publish')).publish(context, params),
    withCredentials,
  ),
  route(
    registerMethod,
    async (context, params) => (await import('./register')).register(context, params),
    withCredentials,
  ),
  route(yankMethod, async (context, params) => (await import('./yank')).yank(context, params), withCredentials),
  route(rebuildMethod, async (context, params) => (await import('./rebuild')).rebuild(context, params)),
  route(auditSignaturesMethod, auditSignatures),
  route(auditTransparencyMethod, (context, params) => auditSignatures(context, { ...params, asksLog: true })),
  // The TUF client takes its network settings from its own process.
  route(
    auditRootsMethod,
    async (context, params) => (await import('../audit/trust-roots')).auditRoots(context, params),
    { inProcessOnly: true },
  ),
];
