import {
  auditMirrorMethod,
  serveMirrorMethod,
  serveRegistryMethod,
  syncMirrorMethod,
} from '../../../protocol/methods/mirror';
import { infoMethod, searchMethod } from '../../../protocol/methods/registry';
import {
  addAlternateMethod,
  listRegistriesMethod,
  removeAlternateMethod,
  setCredentialMethod,
  setDefaultRegistryMethod,
} from '../../../protocol/methods/registry-config';
import { exportRegistryMethod, importRegistryMethod } from '../../../protocol/methods/registry-transfer';
import {
  addAlternate,
  removeAlternate,
  setCredential,
  setDefaultRegistry,
} from '../../operations/registry/config-edit';
import { listRegistries } from '../../operations/registry/config-list';
import { info } from '../../operations/registry/info';
import { auditMirror } from '../../operations/registry/mirror-audit';
import { syncMirror } from '../../operations/registry/mirror-sync';
import { search } from '../../operations/registry/search';
import { exportRegistry, importRegistry } from '../../operations/registry/transfer';
import { type Route, route } from '../route';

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
    async (context, params) => (await import('../../registry-server/serve-registry')).serveRegistry(context, params),
    asServer,
  ),
  route(
    serveMirrorMethod,
    async (context, params) => (await import('../../registry-server/serve-mirror')).serveMirror(context, params),
    asServer,
  ),
];
