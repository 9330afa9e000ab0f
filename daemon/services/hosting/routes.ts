import { exportRegistryMethod, importRegistryMethod } from '../../../protocol/hosting/import-export';
import { registryInitMethod } from '../../../protocol/hosting/registry-init';
import {
  auditMirrorMethod,
  serveMirrorMethod,
  serveRegistryMethod,
  syncMirrorMethod,
} from '../../../protocol/hosting/serve';
import { createTokenMethod, listTokensMethod, revokeTokensMethod } from '../../../protocol/hosting/tokens';
import { type Route, route } from '../../project/route';
import { exportRegistry, importRegistry } from './import-export';
import { auditMirror } from './mirror/audit';
import { syncMirror } from './mirror/sync';
import { registryInit } from './registry-init';
import { createToken, listTokens, revokeTokens } from './tokens';

const asServer = { lasting: true, inProcessOnly: true };

export const hostingRoutes: readonly Route[] = [
  route(syncMirrorMethod, syncMirror),
  route(auditMirrorMethod, auditMirror),
  route(importRegistryMethod, importRegistry, { inProcessOnly: true }),
  route(exportRegistryMethod, exportRegistry, { inProcessOnly: true }),
  route(
    serveRegistryMethod,
    async (context, params) => (await import('./server/serve-registry')).serveRegistry(context, params),
    asServer,
  ),
  route(
    serveMirrorMethod,
    async (context, params) => (await import('./server/serve-mirror')).serveMirror(context, params),
    asServer,
  ),
  route(registryInitMethod, registryInit),
  route(createTokenMethod, createToken, { inProcessOnly: true }),
  route(listTokensMethod, listTokens, { inProcessOnly: true }),
  route(revokeTokensMethod, revokeTokens, { inProcessOnly: true }),
];
