import type { Verb } from '../../command-line/verb';
import { pack, registryInit } from '../pack/pack';
import { auditBlobs, cacheClean, cacheGc, cachePrune, cacheSize, cacheVerify } from './cache';
import { fetch } from './fetch';
import { vendor, vendorVerify } from './vendor';

export const storeVerbs: readonly Verb[] = [
  fetch,
  vendor,
  vendorVerify,
  pack,
  registryInit,
  cacheSize,
  cacheVerify,
  cachePrune,
  cacheGc,
  cacheClean,
  auditBlobs,
];
