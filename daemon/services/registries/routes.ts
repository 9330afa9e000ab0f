import { exportRegistryMethod, importRegistryMethod } from '../../../protocol/hosting/import-export';
import {
  auditMirrorMethod,
  serveMirrorMethod,
  serveRegistryMethod,
  syncMirrorMethod,
} from '../../../protocol/hosting/serve';
import {
  addAlternateMethod,
  listRegistriesMethod,
  removeAlternateMethod,
  setCredentialMethod,
  setDefaultRegistryMethod,
} from '../../../protocol/registries/config';
import { infoMethod, searchMethod } from '../../../protocol/registries/search';
import { type Route, route } from '../../project/route';
import { exportRegistry, importRegistry } from '../hosting/import-export';
import { auditMirror } from '../hosting/mirror/audit';
import { syncMirror } from '../hosting/mirror/sync';
import { addAlternate, removeAlternate, setCredential, setDefaultRegistry } from './config-edit';
import { listRegistries } from './config-list';
import { info } from './info';
import { search } from './search';

const asServer = { lasting: true, inProcessOnly: true };

export const registryRoutes: readonly Route[] = [
  route(infoMethod, info),
  route(searchMethod, search),
  route(listRegistriesMethod, listRegistries),
  route(setDefaultRegistryMethod, setDefaultRegistry),
  route(addAlternateMethod, addAlternate),
  route(removeAlternateMethod, removeAlternate),
  route(setCredentialMethod, setCredential),
  route(syncMirrorMethod, syncMirror),
  route(auditMirrorMethod, auditMirror),
  route(importRegistryMethod, importRegistry, { inProcessOnly: true }),
  route(exportRegistryMethod, exportRegistry, { inProcessOnly: true }),
  route(
    serveRegistryMethod,
    async (context, params) => (await import('../hosting/server/serve-registry')).serveRegistry(context, params),
    asServer,
  ),
  route(
    serveMirrorMethod,
    async (context, params) => (await import('../hosting/server/serve-mirror')).serveMirror(context, params),
    asServer,
  ),
];
