import {
  auditBlobsMethod,
  cacheCleanMethod,
  cacheGcMethod,
  cachePruneMethod,
  cacheSizeMethod,
  cacheVerifyMethod,
} from '../../../protocol/install/cache';
import { fetchMethod } from '../../../protocol/install/fetch';
import { vendorMethod, vendorVerifyMethod } from '../../../protocol/install/vendor';
import { type Route, route } from '../../project/route';
import { auditBlobs } from './audit-blobs';
import { cacheClean, cacheGc, cachePrune, cacheSize, cacheVerify } from './cache';
import { fetchPackages } from './fetch';
import { vendor, vendorVerify } from './vendor';

export const installRoutes: readonly Route[] = [
  route(fetchMethod, fetchPackages),
  route(vendorMethod, vendor),
  route(vendorVerifyMethod, vendorVerify),
  route(cacheSizeMethod, cacheSize),
  route(cacheVerifyMethod, cacheVerify),
  route(cachePruneMethod, cachePrune),
  route(cacheGcMethod, cacheGc),
  route(cacheCleanMethod, cacheClean),
  route(auditBlobsMethod, auditBlobs),
];
