import {
  auditBlobsMethod,
  cacheCleanMethod,
  cacheGcMethod,
  cachePruneMethod,
  cacheSizeMethod,
  cacheVerifyMethod,
} from '../../../protocol/methods/cache';
import { fetchMethod } from '../../../protocol/methods/fetch';
import { packMethod, registryInitMethod } from '../../../protocol/methods/pack';
import { vendorMethod, vendorVerifyMethod } from '../../../protocol/methods/vendor';
import { pack } from '../../operations/packing/pack';
import { registryInit } from '../../operations/registry/registry-init';
import { auditBlobs } from '../../operations/store/audit-blobs';
import { cacheClean, cacheGc, cachePrune, cacheSize, cacheVerify } from '../../operations/store/cache';
import { fetchPackages } from '../../operations/store/fetch';
import { vendor, vendorVerify } from '../../operations/store/vendor';
import { type Route, route } from '../route';

export const storeRoutes: readonly Route[] = [
  route(fetchMethod, fetchPackages),
  route(vendorMethod, vendor),
  route(vendorVerifyMethod, vendorVerify),
  route(packMethod, pack),
  route(registryInitMethod, registryInit),
  route(cacheSizeMethod, cacheSize),
  route(cacheVerifyMethod, cacheVerify),
  route(cachePruneMethod, cachePrune),
  route(cacheGcMethod, cacheGc),
  route(cacheCleanMethod, cacheClean),
  route(auditBlobsMethod, auditBlobs),
];
